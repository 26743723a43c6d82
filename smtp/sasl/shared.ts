export function utf8(text: string): Uint8Array<ArrayBuffer> {
  return new TextEncoder().encode(text);
}

export function textOf(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes);
}

export function randomNonce(): string {
  return crypto.getRandomValues(new Uint8Array(18)).toBase64();
}

export function notProven(): Error {
  return new Error(
    "the server did not prove that it knows the password, so it may be an impostor",
  );
}
