import {
  type CheckedMessage,
  type Draft,
  makeDraft,
  makeOutline,
  type Outline,
} from "../mime/draft.ts";
import { Sources } from "../mime/source.ts";
import type { MessageSettings } from "../settings/message_settings.ts";
import type { AddrSpec } from "../shared/mailbox.ts";

/** A message in the form in which it is held: as given, outlined, or encoded. */
export class Composition {
  draft: Draft | undefined;
  /** It stays the same from one draft to the next. */
  messageId: string | undefined;
  #message: CheckedMessage | undefined;
  #settings: MessageSettings;
  #sources: Sources | undefined;
  #outline: Outline | undefined;

  constructor(message: CheckedMessage, settings: MessageSettings) {
    this.#message = message;
    this.#settings = settings;
  }

  /**
   * Checks the header, and then encodes the message if `isWanted` says so. Gives whether
   * there is a draft. A stream may give nothing for `timeout` milliseconds.
   */
  async compose(
    timeout: number,
    isWanted: (recipients: readonly AddrSpec[]) => true | Promise<boolean>,
  ): Promise<boolean> {
    const settings = this.#settings;
    const sources = this.#sources ??= new Sources(timeout, !!settings.dkim);
    const outline = this.#outline ??
      await makeOutline(this.#message!, { settings, sources });
    if (!this.#message) return false;
    this.#outline = outline;
    const { recipients } = outline;
    const wanted = recipients.length === 0 || isWanted(recipients);
    // With one more await before the encoding, that falls behind the connection's next
    // read. It then no longer fills the wait for the server, which costs a tenth of the pace.
    if (wanted !== true && !await wanted) return false;
    const draft = this.draft ?? await makeDraft(outline, this.messageId);
    if (!this.#message) return false;
    this.draft = draft;
    this.messageId = draft.messageId;
    if (recipients.length > 0) return true;
    throw new RangeError(
      'Cannot send a message without recipients: give "to", "cc", "bcc" or "recipients", or set "readHeaders" to use those inside a raw message or MimePart',
    );
  }

  /** Goes on as the mail that another call began. */
  adopt(messageId: string): void {
    if (messageId !== this.messageId) this.draft = undefined;
    this.messageId = messageId;
  }

  /** Call this before the data goes, if it will have to go again to other recipients. */
  keepStreams(): void {
    this.#sources?.keepStreams();
  }

  /** Goes back to the message as it was given, unless a stream would be lost by that. */
  shelve(): void {
    if (this.#sources?.hasStreams) return;
    this.draft = this.#outline = this.#sources = undefined;
  }

  discardStreams(): void {
    this.#sources?.discard();
  }

  release(): void {
    this.#sources?.release();
    // After a long wait this object is in the old generation, and even as garbage
    // would keep all that it refers to until a full collection.
    this.draft =
      this.#outline =
      this.#sources =
      this.#message =
        undefined;
  }
}
