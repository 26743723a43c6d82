// The shapes in which users give a message. Null counts as absent in all of them.

/** A mailbox with its display name. */
export interface Address {
  /** The display name, as text: it is quoted and encoded for you. */
  name?: string | null | undefined;
  /** The mailbox alone, such as `jane@example.com`. */
  address: string;
}

/** An RFC 5322 address list, one mailbox, or an array of those, which may be nested. */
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

/** Text, bytes, or a stream of them. A stream can be sent only once, and is the caller's to close unless a send has begun to read it. */
export type Content =
  | string
  | Uint8Array
  | ArrayBuffer
  | Blob
  | ReadableStream<Uint8Array>
  | AsyncIterable<Uint8Array | string>;

/** A file to attach or a version of the body, given by either `path` or `content`. */
export interface Attachment {
  /** A local file, which is read at the message's turn, or a `data:` URL. */
  path?: string | URL | null | undefined;
  /** The content itself. It arrives byte for byte; a string arrives as UTF-8. */
  content?: Content | null | undefined;
  /**
   * How a string in `content` stands for bytes: `base64`, `hex`, `binary` and the like.
   * @default {"utf8"}
   */
  encoding?: string | null | undefined;
  /**
   * The name that the recipient sees.
   * @default {the name in `path`, or of a `File`}
   */
  filename?: string | null | undefined;
  /**
   * The media type, with any parameters.
   * @default {the type of a `Blob`, else one that fits the file name}
   */
  contentType?: string | null | undefined;
  /** Shows the file inside the HTML, where `cid:` and this text refer to it. */
  cid?: string | null | undefined;
  /**
   * `attachment` or `inline`.
   * @default {inline if the HTML refers to its `cid`}
   */
  contentDisposition?: string | null | undefined;
  /** Further header fields of this part. */
  headers?: MessageHeaders | null | undefined;
}

/** Whom the server is told of, in place of the addresses in the header. */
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

/** A message given by its ingredients. */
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
  /** The body as plain text. Bytes are UTF-8. */
  text?: string | Uint8Array | ArrayBuffer | null | undefined;
  /** The body as HTML. With `text`, the two are alternatives. */
  html?: string | Uint8Array | ArrayBuffer | null | undefined;
  /** An iCalendar object with a `METHOD` line, shown as an invitation or an answer. */
  calendar?: string | Uint8Array | ArrayBuffer | null | undefined;
  /** Further versions of the body, such as Markdown, after `text` and `html`. */
  alternatives?: readonly (Attachment | null | undefined)[] | null | undefined;
  /**
   * Files, inline images and forwarded messages. An empty `File` without a name,
   * which a form submits when none was chosen, is left out.
   */
  attachments?:
    | readonly (Attachment | File | null | undefined)[]
    | null
    | undefined;
  /** The Message-ID of the message that this one answers. */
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
   * The Message-ID, with or without angle brackets. The sender's domain completes it.
   * @default {a random one at the sender's domain}
   */
  messageId?: string | null | undefined;
  /**
   * When the message was written. A string is ISO 8601, with a zone if it has a time.
   * @default {now}
   */
  date?: Date | string | null | undefined;
  /**
   * How urgent mail programs show it to be.
   * @default {"normal"}
   */
  priority?: "high" | "normal" | "low" | null | undefined;
  /** Overrules the header's addresses. The options `originator` and `recipients` win over it. */
  envelope?: Envelope | null | undefined;
  /** Further header fields, such as `List-Unsubscribe`. */
  headers?: MessageHeaders | null | undefined;
}

/** A finished message, such as an `.eml` file. */
export interface RawMessage {
  /** Header and body, with any kind of line end. */
  raw: Content;
  /** Whom it is from and for. The options `originator` and `recipients` win over it. */
  envelope?: Envelope | null | undefined;
}
