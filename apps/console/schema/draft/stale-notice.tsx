import type { ReactNode } from 'react';
import { useAction } from '../../api/index.ts';
import { Alert, Button, Row, Stack, TextLink, toast } from '../../kit/index.ts';
import { mergeTexts, textsOf, type Release } from './release.ts';
import type { Draft } from './use-draft.ts';

interface StaleNoticeProps {
  readonly draft: Draft;
  /** Where earlier versions can be had, the two sets of changes can be merged. */
  readonly loadVersion?: (version: number) => Promise<Release>;
  readonly changesUrl: string;
}

export function StaleNotice({ draft, loadVersion, changesUrl }: StaleNoticeProps): ReactNode {
  const merge = useAction(async () => {
    const base = textsOf(draft.base === 0 ? undefined : await loadVersion?.(draft.base));
    const { texts, conflict } = mergeTexts(draft.texts, base, draft.live);
    draft.rebase(texts);
    if (conflict) toast.error('You both changed some lines. They are marked with <<<<<<< in the editor.');
    else toast.success(`Your draft now has the changes of version ${draft.liveVersion}`);
  });
  if (!draft.stale) return null;
  return (
    <Alert tone="warning" title={`Version ${draft.liveVersion} was deployed after you began this draft`}>
      <Stack gap={2}>
        <span>
          Your draft began from version {draft.base}, and would undo{' '}
          <TextLink to={changesUrl}>what changed since</TextLink>.
        </span>
        <Row gap={2} wrap>
          {loadVersion && (
            <Button size="sm" loading={merge.isPending} onClick={() => merge.mutate()}>
              Merge into my draft
            </Button>
          )}
          <Button size="sm" onClick={() => draft.rebase(draft.texts)}>
            Keep my draft as it is
          </Button>
        </Row>
      </Stack>
    </Alert>
  );
}
