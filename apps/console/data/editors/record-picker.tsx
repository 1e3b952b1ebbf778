import { useState, type ReactNode } from 'react';
import type { OutlineModel } from '#codegen';
import type { Page } from '../../api/index.ts';
import { Combobox, ErrorAlert, useDebounced } from '../../kit/index.ts';
import { useData, useRead } from '../data-access.ts';
import { describe, describingParameters, keyLabel, labelFields } from '../models/label.ts';
import { collectionPath, idOf } from '../models/record-id.ts';
import type { Values } from '../values/value-text.ts';
import { withQuery, type Parameter } from '../view/parameters.ts';
import { SEARCH_LENGTH, searchCondition, searchedFields } from '../view/search.ts';

const OFFERED = 20;

interface Props {
  readonly label: string;
  readonly model: OutlineModel;
  /** The fields that `onPick` needs, besides the key. */
  readonly fields?: readonly string[];
  readonly chosen?: { readonly id: string; readonly text: string };
  readonly placeholder: string;
  readonly onPick: (record: Values) => void;
}

/** It finds parts of words, as they are typed, in what names a record. The model's own search takes only whole words. */
export function RecordPicker({ label, model, fields, chosen, placeholder, onPick }: Props): ReactNode {
  const { catalog } = useData();
  const [typed, setTyped] = useState('');
  const search = useDebounced(typed.trim().slice(0, SEARCH_LENGTH), 150);
  const naming = labelFields(model);
  const searched = searchedFields(model).filter(({ name, key, unique }) => key || unique || naming.includes(name));
  const words = search.split(/\s+/).filter(Boolean).slice(0, 8);
  const parameters: Parameter[] = [
    ...words.map((word): Parameter => ['where', searchCondition(model, word, searched)]),
    ...describingParameters(catalog, model, fields),
    ['limit', String(OFFERED)],
  ];
  const found = useRead<Page<Values>>(withQuery(collectionPath(model), parameters), { keepPrevious: true });
  const records = new Map(found.data?.items.map((record) => [idOf(model, record), record]));
  return (
    <>
      <Combobox
        label={label}
        value={chosen?.id}
        display={chosen?.text}
        placeholder={placeholder}
        loading={found.isFetching}
        onSearch={setTyped}
        options={Array.from(records, ([value, record]) => ({
          value,
          label: describe(catalog, model, record),
          hint: keyLabel(model, record),
        }))}
        onChange={(id) => {
          const record = records.get(id);
          if (record) onPick(record);
        }}
      />
      {found.error && <ErrorAlert error={found.error} />}
    </>
  );
}
