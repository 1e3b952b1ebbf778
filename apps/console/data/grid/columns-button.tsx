import { Columns3 } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { OutlineModel } from '#codegen';
import { Button, Checkbox, Input, Popover, Row, Stack } from '../../kit/index.ts';
import { readableFields } from '../models/catalog.ts';
import type { SetView } from '../view/use-view.ts';
import type { View } from '../view/view.ts';
import styles from './toolbar.module.css';

const SEARCHED_FROM = 12;

interface Props {
  readonly model: OutlineModel;
  readonly view: View;
  readonly setView: SetView;
}

export function ColumnsButton({ model, view, setView }: Props): ReactNode {
  const [search, setSearch] = useState('');
  const names = readableFields(model).map(({ name }) => name);
  const hidden = names.filter((name) => view.hidden.includes(name));
  const trigger = (
    <Button variant="ghost" icon={Columns3}>
      Columns{' '}
      {hidden.length > 0 && <span className={styles.count}>{`${names.length - hidden.length}/${names.length}`}</span>}
    </Button>
  );
  return (
    <Popover label="Columns" trigger={trigger}>
      <Stack gap={3}>
        {names.length >= SEARCHED_FROM && (
          <Input
            type="search"
            aria-label="Find a column"
            placeholder="Find a column"
            value={search}
            onChange={({ target }) => setSearch(target.value)}
          />
        )}
        <Stack gap={2} className={styles.columns}>
          {names
            .filter((name) => name.toLowerCase().includes(search.toLowerCase()))
            .map((name) => (
              <Checkbox
                key={name}
                label={name}
                checked={!hidden.includes(name)}
                onChange={(isShown) =>
                  setView({ hidden: isShown ? hidden.filter((other) => other !== name) : [...hidden, name] })
                }
              />
            ))}
        </Stack>
        <Row>
          <Button size="sm" onClick={() => setView({ hidden: names.filter((name) => !model.key.includes(name)) })}>
            Only the key
          </Button>
          <Button size="sm" onClick={() => setView({ hidden: [], widths: new Map() })}>
            Reset
          </Button>
        </Row>
      </Stack>
    </Popover>
  );
}
