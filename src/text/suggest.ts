import { highest, tabulate } from "../math/lists.js";
import { listed } from "./format.js";

/** Levenshtein's distance. */
function editDistance(a: string, b: string): number {
  let row = tabulate(b.length + 1, (index) => index);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) next.push(Math.min(row[j + 1] + 1, next[j] + 1, row[j] + Number(a[i] !== b[j])));
    row = next;
  }
  return row[b.length];
}

/** The sentence that follows "unknown X": the nearest choice if one is near, otherwise all of them. */
export function suggestion(given: string, choices: readonly string[]): string {
  const word = given.toLowerCase().slice(0, 64);
  const distance = (choice: string): number => editDistance(word, choice.toLowerCase());
  const nearest = highest(choices, (choice) => -distance(choice));
  if (nearest !== undefined && distance(nearest) <= Math.max(2, word.length / 3)) return `Did you mean "${nearest}"?`;
  return `Use ${listed(choices)}.`;
}
