/** A Python string, a bracket, a comma, a colon, or a run of anything else. */
const TOKEN = /'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|[[\]{}(),:]|[^\s'"[\]{}(),:]+/g;

/** The text of the weight among an edge's attributes, which NetworkX prints as a Python dictionary. */
export function weightIn(dictionary: string): string | undefined {
  const tokens = dictionary.match(TOKEN) ?? [];
  let depth = 0;
  for (const [k, token] of tokens.entries()) {
    depth += Number("[{(".includes(token)) - Number("]})".includes(token));
    if (depth !== 1 || !/^['"]weight['"]$/.test(token) || tokens[k + 1] !== ":") continue;
    // NumPy 2 prints np.float64(0.5), and a weight that was read from text may still be a string.
    const isWrapped = /^(np|numpy)\./.test(tokens[k + 2]) && tokens[k + 3] === "(";
    return tokens[k + (isWrapped ? 4 : 2)]?.replace(/^['"]|['"]$/g, "");
  }
  return undefined;
}
