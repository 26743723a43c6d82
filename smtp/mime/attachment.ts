import { checkKeys, checkLine, quote } from "./check.ts";
import { type Entity, OCTET_STREAM, sourceEntity } from "./entity.ts";
import { makeField } from "./field.ts";
import { mediaTypeOf, parseMediaType } from "./media_type.ts";
import type { Attachment } from "./message.ts";
import { parameterizedField, withParameters } from "./parameters.ts";
import type { Sources } from "./source.ts";

const KEYS = ["path", "content", "filename", "contentType", "cid"];

export async function attachmentEntity(
  input: Attachment | File,
  sources: Sources,
): Promise<Entity> {
  const attachment = input instanceof Blob ? { content: input } : input;
  checkKeys("an attachment", attachment, KEYS);
  const { path, content, cid } = attachment as Attachment;
  const filename = checkLine("a file name", filenameOf(attachment));
  const label = filename
    ? `the attachment ${quote(filename)}`
    : "an attachment without a name";
  if ((path === undefined) === (content === undefined)) {
    throw new TypeError(
      `Cannot read ${label}: give either "path" or "content"`,
    );
  }

  let type = parseMediaType(
    `the type of ${label}`,
    typeOf(attachment, filename),
  );
  if (type.value.startsWith("multipart/")) {
    throw new TypeError(
      `Cannot use a multipart type for ${label}: build the message from MimeParts`,
    );
  }
  if (typeof content === "string" && type.value.startsWith("text/")) {
    type = withParameters(type, { charset: "utf-8" });
  }
  if (filename) type = withParameters(type, { name: filename });

  const fields = parameterizedField("Content-Disposition", {
    value: cid === undefined ? "attachment" : "inline",
    parameters: filename ? { filename } : {},
  }) + (cid === undefined ? "" : makeField("Content-ID", cid).text);
  const source = path === undefined
    ? sources.fromContent(label, content!)
    : await sources.fromPath(label, path);
  return await sourceEntity(type, source, fields);
}

function filenameOf({ filename, path, content }: Attachment): string {
  if (filename !== undefined) return filename;
  if (content instanceof File) return content.name;
  const written = String(path ?? "");
  const separator = Deno.build.os === "windows" ? /[/\\]/ : "/";
  if (!/^file:/i.test(written)) return written.split(separator).at(-1)!;
  return decodeURIComponent(new URL(written).pathname.split("/").at(-1)!);
}

function typeOf(
  { contentType, content, path }: Attachment,
  filename: string,
): string {
  if (contentType !== undefined) return contentType;
  if (content instanceof Blob && content.type) return content.type;
  return mediaTypeOf(filename) ?? mediaTypeOf(String(path ?? "")) ??
    (typeof content === "string" && !filename ? "text/plain" : OCTET_STREAM);
}
