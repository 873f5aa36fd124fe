/** JSON that keeps NaN and ±Infinity, which `JSON.stringify` turns into null. */
export function encodeJson(value: unknown): string {
  return JSON.stringify(value, (_key, item) => encodeNumber(item));
}

export function decodeJson(text: string): unknown {
  return JSON.parse(text, (_key, item) => (typeof item?.$number === "string" ? Number(item.$number) : item));
}

/** The same text for equal values, whatever the order of their keys. */
export function canonicalJson(value: unknown): string {
  return JSON.stringify(value, (_key, item) =>
    item !== null && typeof item === "object" && !Array.isArray(item)
      ? Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1)))
      : encodeNumber(item),
  );
}

function encodeNumber(item: unknown): unknown {
  return typeof item === "number" && !Number.isFinite(item) ? { $number: String(item) } : item;
}
