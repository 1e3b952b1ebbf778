import type { Texts } from './release.ts';

export interface StoredDraft extends Texts {
  /** The version that the edits began from. */
  readonly base: number;
  /** The browser would not keep it, so it lasts only as long as this page. */
  readonly unsaved?: boolean;
}

const drafts = new Map<string, StoredDraft | null>();
const listeners = new Set<() => void>();

export function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export function readDraft(key: string): StoredDraft | null {
  if (!drafts.has(key)) drafts.set(key, load(key));
  return drafts.get(key) ?? null;
}

export function writeDraft(key: string, draft: StoredDraft | null): void {
  try {
    if (draft) localStorage.setItem(key, JSON.stringify(draft));
    else localStorage.removeItem(key);
    drafts.set(key, draft);
  } catch {
    drafts.set(key, draft && { ...draft, unsaved: true });
  }
  for (const listener of listeners) listener();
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
  if (key === null || !drafts.delete(key)) return;
  for (const listener of listeners) listener();
});
