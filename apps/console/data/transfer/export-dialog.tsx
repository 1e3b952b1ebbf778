import { useState, type ReactNode } from 'react';
import type { OutlineModel } from '#codegen';
import { Alert, Checkbox, ChoiceCards, Field, FormDialog, plural, Select, TextLink, useForm } from '../../kit/index.ts';
import { useData } from '../data-access.ts';
import { collectionPath } from '../models/record-id.ts';
import { openDownload } from '../open-download.ts';
import {
  fieldParameters,
  keyCondition,
  listParameters,
  sortParameters,
  trashParameters,
} from '../view/list-parameters.ts';
import { withQuery, type Parameter } from '../view/parameters.ts';
import { isNarrowed, type View } from '../view/view.ts';

const FORMATS = [
  { value: 'csv', label: 'CSV', description: 'Read by most tools.' },
  { value: 'xlsx', label: 'Excel', description: 'Up to 1,048,575 rows.' },
  { value: 'jsonl', label: 'JSON Lines', description: 'The API’s records, one to a line.' },
  { value: 'parquet', label: 'Parquet', description: 'Typed columns, for analysis.' },
];

/** The server takes 32 KB of URL and headers, and the link adds a ticket. */
const URL_LENGTH = 28_000;

interface Props {
  readonly model: OutlineModel;
  readonly view: View;
  /** The selected records, in place of all that match. */
  readonly ids?: readonly string[];
  readonly onClose: () => void;
}

/** The file never passes through this page: the browser is handed a link, and streams it to disk. */
export function ExportDialog({ model, view, ids, onClose }: Props): ReactNode {
  const { catalog, client } = useData();
  const [format, setFormat] = useState('csv');
  const [relation, setRelation] = useState('');
  const [hasMark, setMark] = useState(false);
  const [hasHidden, setHidden] = useState(false);
  const [started, setStarted] = useState<string>();
  const joins = model.relations.filter(({ kind }) => kind === 'join');
  const shown = relation ? [] : fieldParameters(model, view);

  const form = useForm(async () => {
    setStarted(undefined);
    const parameters: Parameter[] = [
      ['format', format],
      ...(format === 'csv' && hasMark ? [['bom', 'true'] as const] : []),
      ...(ids
        ? [...keyCondition(model, ids), ...trashParameters(view.trash), ...sortParameters(view)]
        : listParameters(catalog, model, view)),
      ...(hasHidden ? [] : shown),
    ];
    const path = withQuery(
      collectionPath(model, 'export') + (relation && `/${encodeURIComponent(relation)}`),
      parameters,
    );
    if (path.length > URL_LENGTH)
      throw new Error('This is too much to name in one request. Select fewer records, or use a filter.');
    const { url } = await client.post<{ url: string }>(path);
    openDownload(url);
    setStarted(url);
  });

  const matching = isNarrowed(view) ? 'The records that match the filters' : 'All records';
  const subject = ids ? plural(ids.length, 'selected record') : matching;
  return (
    <FormDialog
      form={form}
      keepOpen
      title={`Export ${model.name}`}
      description={`${subject}${view.trash ? ' in the trash' : ''}, in the order of the grid.`}
      submit="Export"
      onClose={onClose}
    >
      <ChoiceCards label="Format" value={format} onChange={setFormat} options={FORMATS} />
      {joins.length > 0 && (
        <Field label="Contents">
          <Select value={relation} onChange={({ target }) => setRelation(target.value)}>
            <option value="">Their fields</option>
            {joins.map(({ name }) => (
              <option key={name} value={name}>
                Their links to {name}
              </option>
            ))}
          </Select>
        </Field>
      )}
      {shown.length > 0 && <Checkbox label="Include hidden columns" checked={hasHidden} onChange={setHidden} />}
      {format === 'csv' && (
        <Checkbox
          label="Add a byte-order mark"
          hint="Without one, Excel misreads accents."
          checked={hasMark}
          onChange={setMark}
        />
      )}
      {started && (
        <Alert tone="success">
          Your browser is saving the file. If it is not, <TextLink to={started}>open this link</TextLink> within a
          minute.
        </Alert>
      )}
    </FormDialog>
  );
}
