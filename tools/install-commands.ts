/** The commands of the README and the docs that need the package registry. check-install.ts runs them. */
export const INSTALL_COMMANDS = {
  start: "npm start",
  pack: "npm pack",
  install: "npm install --global camwright-0.1.0.tgz",
  peers: "npm install johnny-five@2 firmata-io@2",
} as const;
