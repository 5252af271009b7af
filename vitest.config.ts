import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/support/build-first.ts",
    // Generous, so that a busy laptop fails no test; a hang still ends.
    testTimeout: 90_000,
    hookTimeout: 90_000,
    // Much of the suite waits on sockets and timers, so more workers than cores pay off.
    maxWorkers: 4,
    isolate: false,
  },
});
