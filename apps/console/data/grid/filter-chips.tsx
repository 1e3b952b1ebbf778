import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { OutlineModel } from '#codegen';
import { useData } from '../data-access.ts';
import { fieldAt } from '../models/catalog.ts';
import { shortText } from '../values/value-text.ts';
import { arityOf, itemsOf, operatorLabel } from '../view/operators.ts';
import type { SetView } from '../view/use-view.ts';
import type { Filter, View } from '../view/view.ts';
import styles from './toolbar.module.css';

interface Props {
  readonly model: OutlineModel;
  readonly view: View;
  readonly setView: SetView;
  readonly onEdit: () => void;
}

/** The filters stay in sight, since they decide what a bulk action or an export reaches. */
export function FilterChips({ model, view, setView, onEdit }: Props): ReactNode {
  const { catalog } = useData();
  if (view.filters.length === 0 && !view.where) return null;

  function valueOf(filter: Filter): string {
    const arity = arityOf(fieldAt(catalog, model, filter.path), filter.operator);
    return arity === 'none' ? '' : (arity === 'many' ? itemsOf(filter).join(', ') : filter.value) || '""';
  }

  const chip = (
    key: number,
    [subject, verb, value]: readonly [string, string, string],
    change: Partial<View>,
  ): ReactNode => (
    <li key={key}>
      <button type="button" onClick={onEdit}>
        <b>{subject}</b> <span>{verb}</span> <bdi>{shortText(value, 80)}</bdi>
      </button>
      <button type="button" aria-label={`Remove the filter ${subject || verb}`} onClick={() => setView(change)}>
        <X size={13} />
      </button>
    </li>
  );
  return (
    <ul aria-label="Applied filters" className={styles.chips}>
      {view.filters.map((filter, index) =>
        chip(index, [filter.path, operatorLabel(filter.operator), valueOf(filter)], {
          filters: view.filters.toSpliced(index, 1),
        }),
      )}
      {view.where && chip(-1, ['', 'where', view.where], { where: '' })}
    </ul>
  );
}
