import { useEffect, useMemo, useSyncExternalStore } from 'react';
import { useSession } from '../../api/index.ts';
import { readDraft, subscribe, writeDraft } from './draft-store.ts';
import { changedFiles, textsOf, type File, type Release, type Texts } from './release.ts';

export interface Draft {
  readonly texts: Texts;
  readonly live: Texts;
  readonly liveVersion: number;
  readonly changed: readonly File[];
  /** The version that the edits began from. */
  readonly base: number;
  /** Another version has been deployed since. */
  readonly stale: boolean;
  readonly unsaved: boolean;
  readonly edit: (change: Partial<Texts>) => void;
  /** Takes `texts` as a draft of the live version. */
  readonly rebase: (texts: Texts) => void;
  readonly discard: () => void;
}

/** The edits of whoever is signed in to the schema of a tenant or a fleet, which `ownerId` names. */
export function useDraft(ownerId: string, release: Release): Draft {
  const key = `terrace.draft.${useSession().account?.id ?? 'operator'}.${ownerId}`;
  const stored = useSyncExternalStore(subscribe, () => readDraft(key));
  const { source, functions, version } = release;
  const live = useMemo(() => textsOf({ source, functions }), [source, functions]);
  const changed = stored ? changedFiles(stored, live) : [];
  const isDeployed = stored !== null && changed.length === 0;
  useEffect(() => {
    if (isDeployed) writeDraft(key, null);
  }, [isDeployed, key]);

  const save = (base: number, texts: Texts): void => {
    const draft = { base, source: texts.source, functions: texts.functions };
    writeDraft(key, changedFiles(texts, live).length > 0 ? draft : null);
  };
  const base = stored && !isDeployed ? stored.base : version;
  return {
    texts: stored ?? live,
    live,
    liveVersion: version,
    changed,
    base,
    stale: base !== version,
    unsaved: stored?.unsaved === true,
    edit: (change) => save(base, { ...(readDraft(key) ?? live), ...change }),
    rebase: (texts) => save(version, texts),
    discard: () => writeDraft(key, null),
  };
}
