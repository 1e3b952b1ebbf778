import type { ReactNode } from 'react';
import type { Release } from './release.ts';
import { useDraft } from './use-draft.ts';

/** Drops a draft as soon as it is live. Found only later, it might look older than somebody else's next deploy. */
export function DraftSettler({ ownerId, release }: { readonly ownerId: string; readonly release: Release }): ReactNode {
  useDraft(ownerId, release);
  return null;
}
