import type { ReactNode } from 'react';
import { Button, Menu, MenuItem, MenuLabel, toast } from '../../kit/index.ts';
import type { Draft } from '../draft/use-draft.ts';
import type { Step } from './plan.ts';
import { markRenamed, successorsOf } from './renames.ts';

interface RenameMenuProps {
  readonly step: Step;
  readonly steps: readonly Step[];
  readonly draft: Draft;
}

export function RenameMenu({ step, steps, draft }: RenameMenuProps): ReactNode {
  const successors = successorsOf(step, steps);
  if (successors.length === 0) return null;
  const choose = (successor: Step): void => {
    const source = markRenamed(draft.texts.source, step, successor);
    if (source === undefined) toast.error(`${successor.field} comes from a mixin. Add @renamed_from to it there.`);
    else draft.edit({ source });
  };
  return (
    <Menu trigger={<Button size="sm">This is a rename</Button>}>
      <MenuLabel>Keep its data as</MenuLabel>
      {successors.map((successor) => (
        <MenuItem key={successor.field ?? successor.model} onSelect={() => choose(successor)}>
          {successor.field ?? successor.model}
        </MenuItem>
      ))}
    </Menu>
  );
}
