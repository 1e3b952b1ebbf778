import type { ReactNode } from 'react';
import type { OutlineModel } from '#codegen';
import { Stack } from '../../kit/index.ts';
import { useData } from '../data-access.ts';
import { cascadesFrom } from './cascades.ts';

export function DeletionEffects({
  model,
  isFinal,
}: {
  readonly model: OutlineModel;
  readonly isFinal: boolean;
}): ReactNode {
  const cascades = cascadesFrom(useData().catalog, model, isFinal);
  return (
    <Stack gap={2}>
      <span>
        {isFinal ? 'This cannot be undone.' : 'What is deleted goes to the trash, and can be restored from there.'}
      </span>
      {cascades.length > 0 && <strong>Related records of {cascades.join(', ')} are deleted too.</strong>}
    </Stack>
  );
}
