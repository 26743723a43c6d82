import { toBase64 } from "../shared/base64.ts";

export function textOf(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes);
}

export function randomNonce(): string {
  return toBase64(crypto.getRandomValues(new Uint8Array(18)));
}

export function notProven(): Error {
  return new Error(
    "The server did not prove that it knows the password, so it may be an impostor",
  );
}
