import { distance } from "fastest-levenshtein";

/** ` Did you mean "x"?` for the known word nearest to a mistyped one, or "" when none is near. */
export function didYouMean(word: string, known: readonly string[]): string {
  const typed = word.toLowerCase();
  // Two swapped letters cost two edits, so two are allowed in all but the shortest words.
  let leastEdits = typed.length < 3 ? 2 : Math.max(2, Math.floor(typed.length / 3)) + 1;
  let nearest: string | undefined;
  for (const candidate of known) {
    const edits = distance(typed, candidate.toLowerCase());
    if (candidate !== word && edits < leastEdits && edits < Math.max(typed.length, candidate.length)) {
      leastEdits = edits;
      nearest = candidate;
    }
  }
  return nearest === undefined ? "" : ` Did you mean "${nearest}"?`;
}
