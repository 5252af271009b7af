export const COLOURS = {
  servo: "#0b63c5",
  load: "#c2410c",
  link: "#475569",
  guide: "#94a3b8",
  limit: "#b91c1c",
} as const;
