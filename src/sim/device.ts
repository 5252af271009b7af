// What a simulated drive offers the links that reach it.
import type { EXCEPTIONS } from "../link/modbus-frames.js";

export type Exception = keyof typeof EXCEPTIONS;

export interface Registers {
  read(address: number, count: number): readonly number[] | Exception;
  write(address: number, words: readonly number[]): Exception | undefined;
}

/** One connection: takes what arrives, and answers through the function that it was opened with. */
export type Session = (chunk: Buffer) => void;
export type Send = (bytes: Uint8Array) => void;

export interface Device {
  readonly registers?: Registers;
  /** For a line protocol. */
  readonly openLine?: (send: Send, isSerial: boolean) => Session;
  readonly close?: () => void;
}

export interface DeviceOptions {
  /** Starts with the cam engaged; a `reference` drive turns its master at this many rpm. */
  readonly running?: number;
  /** Counts per motor turn that the drive's electronic gear is set to. */
  readonly countsPerTurn?: number;
  /** Lets an emulated board run faster than a real one. */
  readonly unpaced?: boolean;
}
