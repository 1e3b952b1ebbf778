import { ListFilter, Plus, X } from 'lucide-react';
import { lazy, Suspense, useState, type ReactNode } from 'react';
import type { OutlineModel } from '#codegen';
import { Button, Combobox, Field, IconButton, Popover, Row, Select, Skeleton, Spacer } from '../../kit/index.ts';
import { useData } from '../data-access.ts';
import { ListEditor } from '../editors/list-editor.tsx';
import { ValueInput } from '../editors/value-input.tsx';
import { fieldAt, fieldPaths, readableFields, typeLabel } from '../models/catalog.ts';
import { arityOf, firstOperator, itemsOf, operatorLabel, operatorsFor, withOperator } from '../view/operators.ts';
import type { SetView } from '../view/use-view.ts';
import type { Filter, View } from '../view/view.ts';
import styles from './toolbar.module.css';

const ExpressionInput = lazy(async () => ({
  default: (await import('../../schema/editor/expression-input.tsx')).ExpressionInput,
}));

interface Props {
  readonly model: OutlineModel;
  readonly view: View;
  readonly setView: SetView;
  /** Undefined while it is closed. `path` is a field to start a new filter on. */
  readonly opening: { readonly path?: string } | undefined;
  readonly onOpening: (opening: Props['opening']) => void;
}

export function FilterButton(props: Props): ReactNode {
  const { view, opening, onOpening } = props;
  const count = view.filters.length + (view.where ? 1 : 0);
  const trigger = (
    <Button variant="ghost" icon={ListFilter}>
      Filter {count > 0 && <span className={styles.count}>{count}</span>}
    </Button>
  );
  return (
    <Popover
      label="Filters"
      trigger={trigger}
      modal
      open={opening !== undefined}
      onOpenChange={(isOpen) => onOpening(isOpen ? {} : undefined)}
    >
      <FilterBuilder {...props} />
    </Popover>
  );
}

/** Nothing is fetched until it is applied, since half a filter on a large table is a slow query for nothing. */
function FilterBuilder({ model, view, setView, opening, onOpening }: Props): ReactNode {
  const { catalog } = useData();
  const started = (path: string): Filter => ({
    path,
    operator: firstOperator(fieldAt(catalog, model, path)),
    value: '',
  });
  const first = readableFields(model)[0]?.name ?? '';
  const [filters, setFilters] = useState(() => {
    const path = opening?.path ?? (view.filters.length === 0 && !view.where ? first : undefined);
    return path === undefined ? view.filters : [...view.filters, started(path)];
  });
  const [where, setWhere] = useState(view.where);
  const paths = [
    ...fieldPaths(catalog, model).map(({ path, field }) => ({ value: path, label: path, hint: typeLabel(field) })),
    ...model.relations.map(({ name, target, list }) => ({
      value: name,
      label: name,
      hint: target + (list ? '[]' : ''),
    })),
  ];

  function apply(): void {
    // A row that was left blank is no filter, but where the empty text can be meant.
    const isMeant = ({ path, operator, value }: Filter): boolean => {
      const field = fieldAt(catalog, model, path);
      const isOfText = field?.kind === 'String' && !field.key && !field.relation && /^(eq|ne)$/.test(operator);
      return value !== '' || isOfText || arityOf(field, operator) === 'none';
    };
    setView({ filters: filters.filter(isMeant), where: where.trim() });
    onOpening(undefined);
  }

  return (
    <form
      className={styles.builder}
      onSubmit={(event) => {
        event.preventDefault();
        apply();
      }}
    >
      {filters.map((filter, index) => {
        const field = fieldAt(catalog, model, filter.path);
        const arity = arityOf(field, filter.operator);
        const change = (next: Filter): void => setFilters(filters.with(index, next));
        return (
          <div key={index} role="group" aria-label={`Filter ${index + 1}`} className={styles.filter}>
            <Combobox label="Field" value={filter.path} options={paths} onChange={(path) => change(started(path))} />
            <Select
              aria-label="Operator"
              value={filter.operator}
              onChange={({ target }) => change(withOperator(field, filter, target.value))}
            >
              {[...new Set([...operatorsFor(field), filter.operator])].map((operator) => (
                <option key={operator} value={operator}>
                  {operatorLabel(operator)}
                </option>
              ))}
            </Select>
            <div>
              {field && arity === 'one' && (
                <ValueInput
                  label="Value"
                  field={field}
                  text={filter.value}
                  onChange={(value) => change({ ...filter, value })}
                />
              )}
              {field && arity === 'many' && (
                <ListEditor
                  field={field}
                  items={itemsOf(filter)}
                  onChange={(items) => change({ ...filter, value: JSON.stringify(items) })}
                />
              )}
            </div>
            <IconButton icon={X} label="Remove filter" onClick={() => setFilters(filters.toSpliced(index, 1))} />
          </div>
        );
      })}
      <Row>
        <Button size="sm" icon={Plus} onClick={() => setFilters([...filters, started(first)])}>
          Add filter
        </Button>
      </Row>
      <Field
        label="Where"
        optional
        hint="An expression, for what filters cannot say: alternatives, or one field against another."
      >
        <Suspense fallback={<Skeleton height={32} />}>
          <ExpressionInput label="Where" model={model.name} value={where} onChange={setWhere} onSubmit={apply} />
        </Suspense>
      </Field>
      <Row>
        <Spacer />
        <Button onClick={() => onOpening(undefined)}>Cancel</Button>
        <Button variant="primary" type="submit">
          Apply
        </Button>
      </Row>
    </form>
  );
}
