import { ArrowUp, ArrowUpDown, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { OutlineModel } from '#codegen';
import { Button, Combobox, IconButton, Popover, Row, Segmented, Spacer, Stack, Text } from '../../kit/index.ts';
import { useData } from '../data-access.ts';
import { fieldPaths, typeLabel } from '../models/catalog.ts';
import type { SetView } from '../view/use-view.ts';
import { SORT_KEYS, type View } from '../view/view.ts';
import styles from './toolbar.module.css';

interface Props {
  readonly model: OutlineModel;
  readonly view: View;
  readonly setView: SetView;
}

const DIRECTIONS = [
  { value: 'up', label: 'Ascending' },
  { value: 'down', label: 'Descending' },
];

export function SortButton({ model, view: { sort }, setView }: Props): ReactNode {
  const { catalog } = useData();
  const options = fieldPaths(catalog, model)
    .filter(({ path, field, through }) => field.sortable && !through?.list && !sort.some((key) => key.path === path))
    .map(({ path, field }) => ({ value: path, label: path, hint: typeLabel(field) }));
  const trigger = (
    <Button variant="ghost" icon={ArrowUpDown}>
      Sort {sort.length > 0 && <span className={styles.count}>{sort.length}</span>}
    </Button>
  );
  return (
    <Popover label="Sorting" trigger={trigger}>
      <Stack gap={2} className={styles.sorting}>
        {sort.length === 0 && (
          <Text tone="muted" size="sm">
            Records are in the order of their key.
          </Text>
        )}
        {sort.map((key, index) => (
          <Row key={key.path} gap={1} wrap>
            <Text truncate strong>
              {key.path}
            </Text>
            <Spacer />
            <Segmented
              label={`Direction of ${key.path}`}
              value={key.descending ? 'down' : 'up'}
              options={DIRECTIONS}
              onChange={(value) => setView({ sort: sort.with(index, { ...key, descending: value === 'down' }) })}
            />
            <IconButton
              icon={ArrowUp}
              size="sm"
              label={`Sort by ${key.path} sooner`}
              disabled={index === 0}
              onClick={() => setView({ sort: sort.toSpliced(index, 1).toSpliced(index - 1, 0, key) })}
            />
            <IconButton
              icon={X}
              size="sm"
              label={`Stop sorting by ${key.path}`}
              onClick={() => setView({ sort: sort.toSpliced(index, 1) })}
            />
          </Row>
        ))}
        {sort.length < SORT_KEYS && (
          <Combobox
            label="Sort by"
            value={null}
            placeholder={sort.length === 0 ? 'Sort by…' : 'Then by…'}
            options={options}
            onChange={(path) => setView({ sort: [...sort, { path, descending: false }] })}
          />
        )}
      </Stack>
    </Popover>
  );
}
