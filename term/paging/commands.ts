/** What keys do to a pager. Digits typed before a key are its count. */

import type { PageStart } from "./options.ts";
import type { PagerState } from "./pager_state.ts";
import { type SearchStep, spell } from "./search.ts";
import { TextBuffer } from "./text_buffer.ts";
import { describePlace } from "./view.ts";
import { StringDocument } from "../document/document.ts";
import type { Pattern } from "../document/pattern.ts";
import { START } from "../document/viewport.ts";
import { keyName } from "../input/key_names.ts";
import { typeInto } from "../widget/line_editor.ts";
import type { Work } from "../widget/task.ts";
import type { TextName } from "../widget/texts.ts";

export type Direction = 1 | -1;

/** Runs the work of a key, and then drops what was typed before it. */
export function runKey(pager: PagerState, run: () => unknown): void {
  const { typed } = pager;
  const { prefix } = typed;
  pager.message = pager.notification = "";
  beginCommand(pager);
  run();
  if (!typed.prompt && typed.prefix === prefix) typed.clear();
}

/** Changes an open pager on the program's behalf, whatever the keys were doing. */
export function act(pager: PagerState, change: () => void): void {
  if (!pager.isOpen) return;
  pager.reset();
  beginCommand(pager);
  change();
  pager.widget.refresh();
}

/** Takes a key that no row has, or a paste. */
export function takeUnmapped(pager: PagerState, sequence: string): void {
  const { running, typed } = pager;
  pager.message = pager.notification = "";
  if (running) return running.enqueue(sequence);
  if (typed.prompt) return typeInto(typed, sequence);
  const name = keyName(sequence) ?? "";
  if (typed.prefix) return runKey(pager, () => completePrefix(pager, name));
  beginCommand(pager);
  typed.typeCount(name);
}

export function move(pager: PagerState, rows: number): void {
  pager.run("moving", pager.buffer.move(rows, pager.view()));
}

export function shift(pager: PagerState, cells: number): void {
  const view = pager.view();
  if (!view.wrap) pager.buffer.shift(cells, view);
}

/** The length of a step, in rows or cells. */
export function stride(
  pager: PagerState,
  kind: "page" | "half" | "sideways",
): number {
  const { width, height } = pager.view();
  const whole = kind === "sideways" ? width : height - 1;
  return pager.strides.get(kind) ??
    (kind === "page" ? whole : Math.ceil(whole / 2));
}

/** A search goes down from the top row, as if it had been typed after `/`. */
export function goTo(pager: PagerState, place: PageStart): void {
  const { buffer, typed } = pager;
  if (place === "end") return jump(pager, "reading", buffer.toEnd());
  if (typeof place === "number") {
    return jump(pager, "counting", buffer.toLine(place));
  }
  typed.prompt = "/";
  typed.edit(() => ({ text: place.search, cursor: 0 }));
  submit(pager);
}

export function goToPercent(pager: PagerState): void {
  jump(pager, "reading", pager.buffer.toPercent(Number(pager.typed.digits)));
}

/** Acts on the line that was typed at a prompt. */
export function submit(pager: PagerState): void {
  const { typed, search } = pager;
  const { prompt, count, line: { text } } = typed;
  typed.remember();
  typed.clear();
  if (prompt === "&") {
    return pager.run("filtering", filter(pager, search.parse(text)));
  }
  if (prompt !== "/" && prompt !== "?") return refuse(pager, prompt!);
  const step = prompt === "/" ? 1 : -1;
  const again = !search.enter(text, step);
  jump(pager, "searching", find(pager, { step, again, count }));
}

/** Searches again, in the same direction or the other. */
export function repeat(pager: PagerState, direction: Direction): void {
  const step = pager.search.step === direction ? 1 : -1;
  const { count } = pager.typed;
  jump(pager, "searching", find(pager, { step, again: true, count }));
}

export function toggle(
  { widget }: PagerState,
  option: "wrap" | "lineNumbers",
): void {
  widget.configure({ [option]: !widget.settings[option] });
}

/** Switches between this way of ignoring case and none, and says what holds then. */
export function toggleCase(pager: PagerState, way: true | "smart"): void {
  const ignoreCase = pager.widget.settings.ignoreCase !== way && way;
  const { caseMatters, caseIgnored, caseSmart } = pager.texts;
  pager.message = !ignoreCase
    ? caseMatters
    : way === true
    ? caseIgnored
    : caseSmart;
  pager.widget.configure({ ignoreCase });
}

export function switchSource(pager: PagerState, direction: Direction): void {
  if (pager.switchSource(direction * (pager.typed.count ?? 1))) return;
  pager.message = pager.texts[direction > 0 ? "noNextFile" : "noPreviousFile"];
}

export function showPlace(pager: PagerState): void {
  pager.run("counting", sayPlace(pager));
}

export function follow(pager: PagerState): void {
  pager.buffer.document.refresh?.();
  pager.isFollowing = pager.buffer.pinned = true;
}

export function toggleHelp(pager: PagerState, text: string): void {
  pager.help = pager.help
    ? undefined
    : new TextBuffer(new StringDocument(text), "utf-8");
}

/** Stops whatever is going on: a command, a prompt, the help, or highlighting. */
export function cancel(pager: PagerState): void {
  if (pager.running) {
    pager.running.cancel();
    pager.update();
    pager.buffer.pinned = false;
    pager.message = pager.texts.stopped;
  } else if (!pager.typed.isEmpty) pager.typed.clear();
  else if (pager.help) pager.help = undefined;
  else pager.search.highlighted = false;
}

/** Whether there is something for Ctrl+C to leave. */
export function isInterruptible(pager: PagerState): boolean {
  return !pager.widget.settings.quitOnInterrupt &&
    (!!pager.running || pager.isFollowing || !pager.typed.isEmpty);
}

/** Closes, unless there was something to leave. */
export function interrupt(pager: PagerState): void {
  if (pager.widget.settings.quitOnInterrupt) pager.widget.end("done");
  else if (!pager.wasFollowing && pager.typed.isEmpty) close(pager);
}

export function close(pager: PagerState): void {
  if (pager.help) pager.help = undefined;
  else pager.widget.end("done");
}

export function refuse(pager: PagerState, command: string): void {
  pager.message = pager.texts.noCommand(command);
}

/** A command starts from the rows that a frame would show now, and ends follow mode. */
function beginCommand(pager: PagerState): void {
  pager.update();
  pager.wasFollowing = pager.isFollowing;
  if (pager.isFollowing) pager.isFollowing = pager.buffer.pinned = false;
}

/** Runs a command that `''` goes back from. */
function jump(pager: PagerState, label: TextName, work: Work): void {
  pager.run(label, pager.buffer.jump(work, pager.view()));
}

/** Takes the key after a prefix, where no row has it. */
function completePrefix(pager: PagerState, key: string): void {
  const { buffer, typed: { prefix } } = pager;
  if (prefix === "m" && /^\p{L}$/u.test(key)) {
    buffer.marks.set(key, buffer.viewport.top);
  } else if (prefix === "'" && (buffer.marks.has(key) || /^[$^]$/.test(key))) {
    jump(pager, "reading", buffer.toMark(key));
  } else if (/^.$/u.test(key)) {
    if (prefix === "'") pager.message = pager.texts.noMark(key);
    else refuse(pager, prefix + key);
  }
}

function* find(pager: PagerState, wanted: SearchStep): Work {
  const { pattern } = pager.search;
  if (!pattern) {
    return void (pager.message = pager.texts.noPattern);
  }
  pager.search.highlighted = true;
  yield* pager.buffer.load();
  const view = { ...pager.view(), start: START, pattern };
  if (yield* pager.buffer.search(view, wanted)) return;
  const side = wanted.step > 0 ? "notFoundBelow" : "notFoundAbove";
  pager.message = pager.texts[side](spell(pattern));
}

function* filter(pager: PagerState, pattern: Pattern | undefined): Work {
  const { buffer } = pager;
  yield* buffer.filter(pattern);
  const { rows } = buffer.page(pager.view());
  if (pattern && rows.length === 0 && buffer.document.complete) {
    pager.message = pager.texts.noLineMatches;
  }
}

function* sayPlace(pager: PagerState): Work {
  const { buffer } = pager;
  yield* buffer.countLines();
  pager.message = describePlace(
    buffer,
    {
      page: buffer.page({ ...pager.view(), start: START }),
      texts: pager.texts,
    },
  );
}
