/** Throws where the module cannot run. */
export function compileBase64(text: string): object {
  const bytes =
    globalThis.Buffer?.from(text, "base64") ?? Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  return new WebAssembly.Module(bytes);
}
