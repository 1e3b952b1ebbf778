import type { ReactNode } from 'react';
import { capitalised, Checkbox, Table } from '../../kit/index.ts';
import { useOutline } from '../lookups.ts';
import { ACTIONS, covers, without } from './permissions.ts';

interface Props {
  readonly permissions: string[];
  readonly inherited: readonly string[];
  /** Without it the matrix only shows. */
  readonly onChange?: (permissions: string[]) => void;
}

export function PermissionMatrix({ permissions, inherited, onChange }: Props): ReactNode {
  const models = useOutline()?.models ?? [];
  if (models.length === 0) return null;
  // One box cannot take back what another role gives, or a pattern over all models.
  const fixed = [...inherited, ...permissions.filter((pattern) => pattern.startsWith('*'))];
  return (
    <Table
      label="Permissions by model"
      rows={models}
      rowKey={({ name }) => name}
      columns={[
        { header: 'Model', cell: ({ name }) => name },
        ...ACTIONS.map((action) => ({
          header: capitalised(action),
          cell: (model: (typeof models)[number]) => {
            const permission = `${model.permission}.${action}`;
            const isFixed = fixed.some((pattern) => covers(pattern, permission));
            return (
              <Checkbox
                label={permission}
                hideLabel
                checked={isFixed || permissions.some((pattern) => covers(pattern, permission))}
                disabled={isFixed || !onChange}
                onChange={(isOn) => onChange?.(isOn ? [...permissions, permission] : without(permissions, permission))}
              />
            );
          },
        })),
      ]}
    />
  );
}
