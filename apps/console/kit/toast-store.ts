import { messageOf } from '../api/api-error.ts';

const SHOWN_AT_ONCE = 4;
const LIFETIME_MS = { success: 4000, error: 12_000 };

export interface Toast {
  readonly id: number;
  readonly kind: keyof typeof LIFETIME_MS;
  readonly text: string;
}

const listeners = new Set<() => void>();
let shown: readonly Toast[] = [];
let lastId = 0;

function show(toasts: readonly Toast[]): void {
  shown = toasts;
  for (const notify of listeners) notify();
}

function add(kind: Toast['kind'], text: string): void {
  const id = ++lastId;
  show([...shown.filter((other) => other.text !== text), { id, kind, text }].slice(-SHOWN_AT_ONCE));
  setTimeout(() => dismissToast(id), LIFETIME_MS[kind]);
}

export function dismissToast(id: number): void {
  show(shown.filter((other) => other.id !== id));
}

export function currentToasts(): readonly Toast[] {
  return shown;
}

export function watchToasts(notify: () => void): () => void {
  listeners.add(notify);
  return () => listeners.delete(notify);
}

export const toast = {
  success: (text: string): void => add('success', text),
  error: (error: unknown): void => add('error', messageOf(error)),
};
