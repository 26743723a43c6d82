// The shapes in which users give a message. Null counts as absent in all of them.

/** A mailbox with its display name. */
export interface Address {
  /** The display name, as text: it is quoted and encoded for you. */
  name?: string | null | undefined;
  /**
   * The mailbox alone, such as `jane@example.com`. It is required: for one that
   * may be missing, write `address ? { name, address } : null`.
   */
  address: string;
}

/**
 * An RFC 5322 address list, one mailbox, or an array of those, which may be
 * nested.
 *
 * Names, groups, comments, quoted local parts and address literals are
 * understood, and a semicolon may stand for a comma. Comments are dropped, so
 * quote a name that has parentheses. A run of spaces in a name becomes one. A
 * list may have an indented line break after a comma.
 *
 * A malformed address is refused, never repaired: `Roe, Jane <j@example.com>`
 * needs quotes around the name. An international domain becomes Punycode. A
 * local part that is not ASCII needs a server with SMTPUTF8.
 */
export type Addresses =
  | string
  | Address
  | readonly (Addresses | null | undefined)[];

/** The value of a header field. A list repeats the field, or joins the values of one that may stand only once. */
export type HeaderValue =
  | string
  | number
  | bigint
  | readonly (string | number | bigint | null | undefined)[]
  | null
  | undefined;

/** Header fields as a record, `[name, value]` pairs or `{ key, value }` objects. Repeats are kept. */
export type MessageHeaders =
  | Readonly<Record<string, HeaderValue>>
  | Iterable<
    | readonly [name: string, value: HeaderValue]
    | { readonly key: string; readonly value: HeaderValue }
    | null
    | undefined
  >;

/**
 * Text, bytes, or a stream of them.
 *
 * A stream can be read only once, so a send that has begun to read it is not
 * tried again. A send closes the streams that it has begun to read. The others
 * stay yours, to send again or to close, as after a refused recipient. `using
 * file = await Deno.open(path)` covers both cases.
 */
export type Content =
  | string
  | Uint8Array
  | ArrayBuffer
  | Blob
  | ReadableStream<Uint8Array>
  | AsyncIterable<Uint8Array | string>;

/**
 * A file to attach or a version of the body, given by either `path` or
 * `content`.
 *
 * A text file is sent as quoted-printable or base64, as the body is, with its
 * line ends escaped so that they stay as they are. An unsigned stream goes as
 * base64, and so does text with NULs, such as UTF-16.
 *
 * A `.eml` file or `message/rfc822` is a forwarded message, and keeps its own
 * `Bcc`. If it cannot be sent unencoded, as with 8-bit mail inside signed mail,
 * it goes as an ordinary file. To decide that, a stream is held in memory; over
 * 32 MiB, it goes as a file.
 */
export interface Attachment {
  /**
   * A local file, or a `data:` URL. Other URLs are never fetched.
   *
   * The files of a message of up to 1 MiB are read shortly before it is sent,
   * and larger ones in blocks while it is sent. Messages that wait together
   * encode the same content only once. That holds for 32 files at a time, of
   * different sizes up to 16 MiB.
   */
  path?: string | URL | null | undefined;
  /** The content itself. It arrives byte for byte; a string arrives as UTF-8. */
  content?: Content | null | undefined;
  /**
   * How a string in `content` stands for bytes: `base64`, `base64url`, `hex`,
   * `binary` or `utf16le`.
   *
   * @default {"utf8"}
   */
  encoding?: string | null | undefined;
  /**
   * The name that the recipient sees. One that is not ASCII is written by RFC
   * 2231, and again as an encoded word in `name` for old mail programs. Strict
   * parsers report the second form.
   *
   * @default {the name in `path`, or of a `File`}
   */
  filename?: string | null | undefined;
  /**
   * The media type, with any parameters.
   *
   * A text file is labelled as UTF-8 if it is, and as UTF-16 if it has that
   * byte-order mark. For any other charset, and for a stream, give the
   * `charset` here. The type of a `File` or `data:` URL is ignored if it is
   * malformed or multipart, as that of a saved web page is.
   *
   * @default {the type of a `Blob`, else one that fits the file name}
   */
  contentType?: string | null | undefined;
  /**
   * Shows the file inside the HTML, where `cid:` and this text refer to it. It
   * is ASCII, without spaces. If the HTML does not use it, the file is an
   * ordinary attachment.
   */
  cid?: string | null | undefined;
  /**
   * `attachment` or `inline`.
   * @default {inline if the HTML refers to its `cid`}
   */
  contentDisposition?: string | null | undefined;
  /** Further header fields of this part. */
  headers?: MessageHeaders | null | undefined;
}

/**
 * The sender and recipients that the server is given, in place of the addresses
 * in the header.
 */
export interface Envelope {
  /** The sender, to whom bounces go. `""` is the null sender. */
  from?: Addresses | null | undefined;
  /** The recipients. */
  to?: Addresses | null | undefined;
  /** More recipients, just like `to`. */
  cc?: Addresses | null | undefined;
  /** More recipients, just like `to`. */
  bcc?: Addresses | null | undefined;
}

/**
 * A message as a plain object. An unknown field is an error, and so is a value
 * that could be read in two ways.
 *
 * Values can come straight from a database or a form:
 *
 * - `null` counts as absent, in any optional field or list. So does `""` for
 *   `calendar`, `messageId`, `date`, `priority`, `contentType` and `cid`.
 * - White space around a subject, name, address or header value is dropped. A
 *   line break inside one is refused.
 * - A blank `text`, `html` or alternative is left out if another has content.
 * - Bytes in `text`, `html` or `calendar` are UTF-8, or UTF-16 with a
 *   byte-order mark. Decode any other charset first.
 *
 * Text arrives as it was given, except that its line ends become CRLF. It is
 * sent unencoded where that is safe, and otherwise as quoted-printable. Spam
 * filters count base64 against text, so that is used only for text that is not
 * ASCII and becomes over 32 KiB shorter by it.
 */
export interface PlainMessage {
  /** The author, and the envelope sender unless `originator` is set. */
  from?: Addresses | null | undefined;
  /**
   * Who sends the message on the author's behalf.
   * @default {the first of several in `from`}
   */
  sender?: Addresses | null | undefined;
  /** The main recipients. */
  to?: Addresses | null | undefined;
  /** Further recipients, whom all can see. */
  cc?: Addresses | null | undefined;
  /** Further recipients, who are named nowhere in the message. */
  bcc?: Addresses | null | undefined;
  /** Where answers should go. */
  replyTo?: Addresses | null | undefined;
  /** One line of text in any script. */
  subject?: string | null | undefined;
  /** The body as plain text. */
  text?: string | Uint8Array | ArrayBuffer | null | undefined;
  /** The body as HTML. With `text`, the two are alternatives. */
  html?: string | Uint8Array | ArrayBuffer | null | undefined;
  /**
   * An iCalendar object with a `METHOD` line. It is sent both as a version of
   * the body, by which mail programs recognise an invitation or an answer, and
   * as a file.
   */
  calendar?: string | Uint8Array | ArrayBuffer | null | undefined;
  /**
   * Further versions of the body, such as Markdown. Mail programs show the last
   * version that they can, so these stand after `html`; only `text/x-amp-html`
   * and `text/watch-html` stand before it. The first 4 MiB of each are read
   * before connecting, to find the images that it uses.
   */
  alternatives?: readonly (Attachment | null | undefined)[] | null | undefined;
  /**
   * Files, inline images and forwarded messages. An empty `File` without a name,
   * which a form submits when none was chosen, is left out.
   */
  attachments?:
    | readonly (Attachment | File | null | undefined)[]
    | null
    | undefined;
  /**
   * The Message-ID of the message that this one answers. Like `references`, it
   * may be as it was received: folded, and with comments. One without brackets
   * and domain is completed as `messageId` is.
   */
  inReplyTo?: string | null | undefined;
  /**
   * The Message-IDs of the thread so far, oldest first.
   * @default {`inReplyTo`}
   */
  references?:
    | string
    | readonly (string | null | undefined)[]
    | null
    | undefined;
  /**
   * The Message-ID, with or without angle brackets. One without a domain, such
   * as `order-17`, gets the sender's, and characters that it cannot hold are
   * percent-encoded.
   *
   * @default {a random one at the sender's domain}
   */
  messageId?: string | null | undefined;
  /**
   * When the message was written. A string is ISO 8601 or RFC 5322, and needs a
   * zone if it has a time. A number is refused, as it could be seconds or
   * milliseconds.
   *
   * @default {now}
   */
  date?: Date | string | null | undefined;
  /**
   * How urgent mail programs show it to be.
   * @default {"normal"}
   */
  priority?: "high" | "normal" | "low" | null | undefined;
  /**
   * Takes the place of the header's addresses, as for a bounce address that
   * differs for each message. The options `originator` and `recipients` take
   * precedence over it.
   */
  envelope?: Envelope | null | undefined;
  /** Further header fields, such as `List-Unsubscribe`. */
  headers?: MessageHeaders | null | undefined;
}

/** A finished message, such as an `.eml` file. */
export interface RawMessage {
  /**
   * Header and body, with any kind of line end.
   *
   * Line ends become CRLF, and UTF-16 becomes UTF-8. A byte-order mark, leading
   * empty lines, an mbox `From` line and `Bcc` are dropped. All other bytes
   * stay, so 8-bit text needs a server with 8BITMIME. UTF-8 in the header is
   * announced with SMTPUTF8 where that is offered.
   */
  raw: Content;
  /** Whom it is from and for. The options `originator` and `recipients` win over it. */
  envelope?: Envelope | null | undefined;
}
