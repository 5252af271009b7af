/** Sees every frame on a link. */
export type FrameListener = (direction: "sent" | "received", frame: Uint8Array, isText: boolean) => void;
