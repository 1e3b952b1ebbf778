import type { ReactNode } from 'react';
import type { OutlineField, OutlineModel, OutlineRelation } from '#codegen';
import { CopyButton, JsonBlock, Stack, TextLink } from '../../kit/index.ts';
import { SaveBytes } from '../editors/bytes-editor.tsx';
import { FileLine } from '../files/file-chip.tsx';
import { relationAt, typeLabel } from '../models/catalog.ts';
import { isJsonField } from '../values/draft.ts';
import { textOf, valueIn, type Values } from '../values/value-text.ts';
import { Absence, ValueView } from '../values/value-view.tsx';
import styles from './record.module.css';
import { useParent } from './use-parent.ts';

interface Props {
  readonly model: OutlineModel;
  readonly fields: readonly OutlineField[];
  readonly record: Values;
}

/** Fields that are not for editing, each with its whole value. */
export function FieldValues({ model, fields, record }: Props): ReactNode {
  if (fields.length === 0) return null;
  return (
    <dl className={styles.values}>
      {fields.map((field) => {
        const [value, relation] = [valueIn(record, field.name), relationAt(model, field.name)];
        return (
          <div key={field.name} data-field={field.name}>
            <dt>
              {field.name} <span className={styles.type}>{typeLabel(field)}</span>
            </dt>
            <dd>
              <div className={styles.value}>
                <WholeValue field={field} value={value} />
                {relation && <ParentLink relation={relation} record={record} />}
              </div>
              {value !== null && value !== undefined && (
                <CopyButton text={textOf(value)} label={`Copy ${field.name}`} />
              )}
            </dd>
          </div>
        );
      })}
    </dl>
  );
}

function WholeValue({ field, value }: { readonly field: OutlineField; readonly value: unknown }): ReactNode {
  if (value === undefined) return <Absence>write-only</Absence>;
  const isShort = field.kind === 'Boolean' || field.kind === 'Enum' || textOf(value) === '';
  if (value === null || (isShort && !field.list)) return <ValueView field={field} value={value} />;
  if (isJsonField(field)) return <JsonBlock value={value} />;
  if (Array.isArray(value)) {
    if (value.length === 0) return <Absence>no items</Absence>;
    const items = value.map((item: unknown, index) => (
      <WholeValue key={index} field={{ ...field, list: false }} value={item} />
    ));
    return <Stack gap={1}>{items}</Stack>;
  }
  if (field.kind === 'File') return <FileLine id={textOf(value)} />;
  if (field.kind === 'Bytes') return <SaveBytes name={field.name} base64={textOf(value)} />;
  return <bdi className={styles.whole}>{textOf(value)}</bdi>;
}

function ParentLink({ relation, record }: { readonly relation: OutlineRelation; readonly record: Values }): ReactNode {
  const values = relation.fields.map((name) => valueIn(record, name) ?? null);
  const { chosen, href } = useParent(
    relation,
    values.map((value) => (value === null ? null : textOf(value))),
  );
  return href && <TextLink to={href}>{chosen?.text}</TextLink>;
}
