import { quote } from "../shared/check.ts";
import { type Parameterized, parseParameterized } from "./parameters.ts";

const OFFICE = "application/vnd.openxmlformats-officedocument";
const OPEN_DOCUMENT = "application/vnd.oasis.opendocument";

const EXTENSIONS: Readonly<Record<string, string>> = {
  "application/epub+zip": "epub",
  "application/gzip": "gz tgz",
  "application/json": "json",
  "application/msword": "doc",
  "application/pdf": "pdf",
  "application/pgp-signature": "sig",
  "application/postscript": "ps eps",
  "application/rtf": "rtf",
  "application/sql": "sql",
  "application/vnd.apple.pkpass": "pkpass",
  "application/vnd.ms-excel": "xls",
  "application/vnd.ms-outlook": "msg",
  "application/vnd.ms-powerpoint": "ppt",
  "application/vnd.rar": "rar",
  "application/wasm": "wasm",
  "application/x-7z-compressed": "7z",
  "application/x-bzip2": "bz2",
  "application/x-tar": "tar",
  "application/x-xz": "xz",
  "application/xml": "xml",
  "application/yaml": "yaml yml",
  "application/zip": "zip",
  "application/zstd": "zst",
  [`${OFFICE}.presentationml.presentation`]: "pptx",
  [`${OFFICE}.spreadsheetml.sheet`]: "xlsx",
  [`${OFFICE}.wordprocessingml.document`]: "docx",
  [`${OPEN_DOCUMENT}.presentation`]: "odp",
  [`${OPEN_DOCUMENT}.spreadsheet`]: "ods",
  [`${OPEN_DOCUMENT}.text`]: "odt",
  "audio/aac": "aac",
  "audio/flac": "flac",
  "audio/mp4": "m4a",
  "audio/mpeg": "mp3",
  "audio/ogg": "ogg oga opus",
  "audio/wav": "wav",
  "font/otf": "otf",
  "font/ttf": "ttf",
  "font/woff": "woff",
  "font/woff2": "woff2",
  "image/avif": "avif",
  "image/bmp": "bmp",
  "image/gif": "gif",
  "image/heic": "heic",
  "image/jpeg": "jpg jpeg",
  "image/png": "png",
  "image/svg+xml": "svg",
  "image/tiff": "tif tiff",
  "image/vnd.microsoft.icon": "ico",
  "image/webp": "webp",
  "message/rfc822": "eml",
  "text/calendar": "ics",
  "text/css": "css",
  "text/csv": "csv",
  "text/html": "html htm",
  "text/javascript": "js mjs",
  "text/markdown": "md markdown",
  "text/plain": "txt text log conf ini diff patch",
  "text/tab-separated-values": "tsv",
  "text/vcard": "vcf",
  "video/mp4": "mp4 m4v",
  "video/mpeg": "mpeg mpg",
  "video/quicktime": "mov",
  "video/webm": "webm",
  "video/x-matroska": "mkv",
  "video/x-msvideo": "avi",
};

const BY_EXTENSION = new Map(
  Object.entries(EXTENSIONS).flatMap(([type, extensions]) =>
    extensions.split(" ").map((extension) => [extension, type] as const)
  ),
);

/** The media type that a file name suggests, if any. */
export function mediaTypeOf(filename: string): string | undefined {
  const dot = filename.lastIndexOf(".");
  if (dot === -1) return undefined;
  return BY_EXTENSION.get(filename.slice(dot + 1).toLowerCase());
}

/** Whether text is a media type that a single part can have. */
export function isFileType(text: string): boolean {
  try {
    return !parseMediaType("a type", text).value.startsWith("multipart/");
  } catch {
    return false;
  }
}

export function parseMediaType(name: string, text: string): Parameterized {
  const type = parseParameterized(name, text);
  if (!/^[^/]+\/[^/]+$/.test(type.value)) {
    throw new SyntaxError(
      `Cannot use ${
        quote(text)
      } as ${name}: write it as type/subtype, such as "application/pdf"`,
    );
  }
  return type;
}
