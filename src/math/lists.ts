// `Math.max(...list)` overflows the stack on a long list; these do not.

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

export function mean(values: readonly number[]): number {
  return sum(values) / values.length;
}

export function largest(values: readonly number[]): number {
  return values.reduce((most, value) => Math.max(most, value), Number.NEGATIVE_INFINITY);
}

export function smallest(values: readonly number[]): number {
  return values.reduce((least, value) => Math.min(least, value), Number.POSITIVE_INFINITY);
}

export function rootMeanSquare(values: readonly number[]): number {
  return Math.sqrt(mean(values.map((value) => value * value)));
}

export function median(values: readonly number[]): number {
  return Float64Array.from(values).sort()[values.length >>> 1];
}

/** The first item with the highest score. */
export function highest<Item>(items: readonly Item[], score: (item: Item) => number): Item {
  const scores = items.map(score);
  return items[scores.reduce((best, value, index) => (value > scores[best] ? index : best), 0)];
}

export function tabulate<Item>(length: number, item: (index: number) => Item): Item[] {
  const items: Item[] = [];
  for (let index = 0; index < length; index++) items.push(item(index));
  return items;
}

/** intervals + 1 evenly spaced values, both ends exact. */
export function evenlySpaced(from: number, to: number, intervals: number): number[] {
  return tabulate(intervals + 1, (index) => (index === intervals ? to : from + ((to - from) * index) / intervals));
}

export function sameItems(first: ArrayLike<number>, second: ArrayLike<number>): boolean {
  return first.length === second.length && Array.from(first).every((value, index) => value === second[index]);
}

/** Consecutive parts of `size` items; the last may be shorter. */
export function chunks<Item>(items: readonly Item[], size: number): Item[][] {
  return tabulate(Math.ceil(items.length / size), (part) => items.slice(part * size, (part + 1) * size));
}
