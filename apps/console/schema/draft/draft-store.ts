import type { Texts } from './release.ts';

export interface StoredDraft extends Texts {
  /** The version that the edits began from. */
  readonly base: number;
  /** The browser would not keep it, so it lasts only as long as this page. */
  readonly unsaved?: boolean;
}

/** Storage is synchronous, and a large schema would hold up every key. */
const TYPING_PAUSE_MS = 400;

const drafts = new Map<string, StoredDraft | null>();
const listeners = new Set<() => void>();
/** The keys whose drafts have changed since they were last stored. */
const waiting = new Set<string>();
let timer: ReturnType<typeof setTimeout> | undefined;

export function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export function readDraft(key: string): StoredDraft | null {
  if (!drafts.has(key)) drafts.set(key, load(key));
  return drafts.get(key) ?? null;
}

export function writeDraft(key: string, draft: StoredDraft | null): void {
  drafts.set(key, draft && { ...draft, unsaved: drafts.get(key)?.unsaved });
  waiting.add(key);
  clearTimeout(timer);
  timer = setTimeout(store, TYPING_PAUSE_MS);
  notify();
}

function store(): void {
  for (const key of waiting) {
    const draft = readDraft(key);
    const unsaved = !save(key, draft);
    if (draft && unsaved !== Boolean(draft.unsaved)) drafts.set(key, { ...draft, unsaved });
  }
  waiting.clear();
  notify();
}

function notify(): void {
  for (const listener of listeners) listener();
}

/** Whether the browser kept it. */
function save(key: string, draft: StoredDraft | null): boolean {
  try {
    if (draft) localStorage.setItem(key, JSON.stringify({ ...draft, unsaved: undefined }));
    else localStorage.removeItem(key);
    return true;
  } catch {
    return false;
  }
}

function load(key: string): StoredDraft | null {
  try {
    const { base, source, functions } = JSON.parse(localStorage.getItem(key) ?? '{}') as Partial<StoredDraft>;
    const isWhole = typeof base === 'number' && typeof source === 'string' && typeof functions === 'string';
    return isWhole ? { base, source, functions } : null;
  } catch {
    return null;
  }
}

// Tabs share one draft, so that none overwrites it with an older text.
addEventListener('storage', ({ key }) => {
  if (key !== null && !waiting.has(key) && drafts.delete(key)) notify();
});

// A page that is hidden may be ended with no further event.
document.addEventListener('visibilitychange', store);
addEventListener('pagehide', store);
