// The shapes in which users give a message.

/** A mailbox with its display name. */
export interface Address {
  /** The display name, as text: it is quoted and encoded for you. */
  name?: string | undefined;
  /** The mailbox alone, such as `jane@example.com`. */
  address: string;
}

/** An RFC 5322 address list, one mailbox, or an array of those. */
export type Addresses = string | Address | readonly (string | Address)[];

/** Header fields as a record or as `[name, value]` pairs. Repeats are kept. */
export type MessageHeaders =
  | Readonly<Record<string, string | readonly string[] | undefined>>
  | Iterable<readonly [name: string, value: string]>;

/** Text, bytes, or a stream of them. A stream can be sent only once. */
export type Content =
  | string
  | Uint8Array
  | ArrayBuffer
  | Blob
  | ReadableStream<Uint8Array>
  | AsyncIterable<Uint8Array | string>;

/** A file to attach, given by either `path` or `content`. */
export interface Attachment {
  /** A local file, read in blocks while it is sent. */
  path?: string | URL | undefined;
  /** The content itself. It arrives byte for byte; a string arrives as UTF-8. */
  content?: Content | undefined;
  /**
   * The name that the recipient sees.
   * @default {the name in `path`, or of a `File`}
   */
  filename?: string | undefined;
  /**
   * The media type, with any parameters.
   * @default {the type of a `Blob`, else one that fits the file name}
   */
  contentType?: string | undefined;
  /** Shows the file inside the HTML, where `cid:` and this text refer to it. */
  cid?: string | undefined;
}

/** A message given by its ingredients. */
export interface PlainMessage {
  /** The author, and the envelope sender unless `originator` is set. */
  from?: Addresses | undefined;
  /** The main recipients. */
  to?: Addresses | undefined;
  /** Further recipients, whom all can see. */
  cc?: Addresses | undefined;
  /** Further recipients, who are named nowhere in the message. */
  bcc?: Addresses | undefined;
  /** Where answers should go. */
  replyTo?: Addresses | undefined;
  /** One line of text in any script. */
  subject?: string | undefined;
  /** The body as plain text. */
  text?: string | undefined;
  /** The body as HTML. With `text`, the two are alternatives. */
  html?: string | undefined;
  /** An iCalendar object with a `METHOD` line, shown as an invitation or an answer. */
  calendar?: string | undefined;
  /** Files, inline images and forwarded messages. */
  attachments?: readonly (Attachment | File)[] | undefined;
  /** The Message-ID of the message that this one answers. */
  inReplyTo?: string | undefined;
  /**
   * The Message-IDs of the thread so far, oldest first.
   * @default {`inReplyTo`}
   */
  references?: string | readonly string[] | undefined;
  /**
   * The Message-ID, with or without angle brackets.
   * @default {a random one at the sender's domain}
   */
  messageId?: string | undefined;
  /**
   * When the message was written.
   * @default {now}
   */
  date?: Date | undefined;
  /** Further header fields, such as `List-Unsubscribe`. */
  headers?: MessageHeaders | undefined;
}

/** A finished message, such as an `.eml` file. */
export interface RawMessage {
  /** Header and body, with any kind of line end. */
  raw: Content;
}
