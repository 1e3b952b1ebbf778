import type { ReactNode } from 'react';
import type { OutlineModel } from '#codegen';
import type { ProblemItem } from '../../api/index.ts';
import { Alert, Button, Select, Text, VisuallyHidden } from '../../kit/index.ts';
import { shortText } from '../values/value-text.ts';
import styles from './import.module.css';

export interface Preview {
  readonly columns: readonly { readonly header: string; readonly field: string | null }[];
  readonly rows: readonly { readonly row: number; readonly cells: readonly (string | null)[] }[];
  readonly notes: readonly string[];
}

interface Props {
  readonly model: OutlineModel;
  readonly preview: Preview;
  readonly mapping: ReadonlyMap<string, string>;
  readonly onChange: (mapping: ReadonlyMap<string, string>) => void;
  readonly errors: readonly ProblemItem[];
  readonly disabled: boolean;
}

/** No field is called this. */
const UNDECIDED = '?';

/** A column that matches no field is never dropped unasked: someone has to choose its field, or to leave it out. */
export function ImportPreview({ model, preview, mapping, onChange, errors, disabled }: Props): ReactNode {
  const chosen = preview.columns.map(({ header, field }) => mapping.get(header) ?? field ?? UNDECIDED);
  const missing = model.fields.filter(({ name, required }) => required && !chosen.includes(name));
  const undecided = preview.columns.filter((_, index) => chosen[index] === UNDECIDED);
  const leaveOut = (): void => onChange(new Map([...mapping, ...undecided.map(({ header }) => [header, ''] as const)]));
  const faultAt = (row: number, index: number): string | undefined =>
    errors.find(
      (error) => error.row === row && (error.column ? error.column === index + 1 : error.field === chosen[index]),
    )?.message;
  return (
    <>
      <div className={styles.sheet} tabIndex={0}>
        <table aria-label="The start of the file">
          <thead>
            <tr>
              <th scope="col">
                <VisuallyHidden>Row</VisuallyHidden>
              </th>
              {preview.columns.map(({ header }, index) => (
                <th key={index} scope="col">
                  <bdi>{shortText(header, 40)}</bdi>
                  <Select
                    aria-label={`Field for ${header}`}
                    aria-invalid={chosen[index] === UNDECIDED}
                    value={chosen[index]}
                    disabled={disabled}
                    onChange={({ target }) => onChange(new Map(mapping).set(header, target.value))}
                  >
                    {chosen[index] === UNDECIDED && <option value={UNDECIDED}>Choose a field…</option>}
                    <option value="">Leave out</option>
                    {model.fields.map(({ name }) => (
                      <option key={name}>{name}</option>
                    ))}
                  </Select>
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {preview.rows.map(({ row, cells }) => (
              <tr key={row}>
                <th scope="row">{row}</th>
                {cells.map((cell, index) => (
                  <td key={index} title={faultAt(row, index)} data-left-out={chosen[index] === '' || undefined}>
                    <bdi>{shortText(cell ?? '', 60)}</bdi>
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {preview.notes.length > 0 && (
        <Text tone="muted" size="sm">
          {preview.notes.join(' ')}
        </Text>
      )}
      {undecided.length + missing.length > 0 && (
        <Alert
          tone="warning"
          action={
            undecided.length > 0 && (
              <Button size="sm" disabled={disabled} onClick={leaveOut}>
                Leave {undecided.length > 1 ? 'them' : 'it'} out
              </Button>
            )
          }
        >
          {undecided.length > 0 &&
            `No field matches ${shortText(undecided.map(({ header }) => header).join(', '), 200)}. `}
          {missing.length > 0 && `No column gives the required ${missing.map(({ name }) => name).join(', ')}.`}
        </Alert>
      )}
    </>
  );
}
