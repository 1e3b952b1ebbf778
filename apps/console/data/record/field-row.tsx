import { ArrowUpRight } from 'lucide-react';
import type { ReactNode } from 'react';
import type { OutlineField, OutlineModel, OutlineRelation } from '#codegen';
import { Field, LinkButton } from '../../kit/index.ts';
import { useData } from '../data-access.ts';
import { placeholderOf } from '../editors/editor.ts';
import { FieldEditor } from '../editors/field-editor.tsx';
import { RecordPicker } from '../editors/record-picker.tsx';
import { fieldNamed, relationAt, typeLabel } from '../models/catalog.ts';
import { canBeEmpty, defaultText, draftOf, isJsonField, parseDraft } from '../values/draft.ts';
import { instantOf, momentKind } from '../values/moment-text.ts';
import { valueIn } from '../values/value-text.ts';
import styles from './record.module.css';
import { useParent } from './use-parent.ts';
import type { Drafts } from './use-record-edit.ts';

interface Props {
  readonly model: OutlineModel;
  readonly field: OutlineField;
  readonly drafts: Drafts;
}

const LOCAL_TIME = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'long' });

/** A field's label, editor, error, and the buttons for what cannot be typed: null, the empty text and the default. */
export function FieldRow(props: Props): ReactNode {
  const { model, field, drafts } = props;
  const { name } = field;
  const relation = relationAt(model, name);
  const draft = drafts.draft(field);
  const hint = useHint(field, typeof draft === 'string' ? draft : '');
  const isChanged = drafts.changed.includes(name);
  const parsed = isChanged && isJsonField(field) ? parseDraft(field, draft) : undefined;
  const isLeftOut = draft === undefined;
  const isNull = draft === null || (isLeftOut && drafts.isNew && !defaultText(field));
  const action = (text: string, label: string, onClick: () => void): ReactNode => (
    <button type="button" className={styles.action} aria-label={`${text}: ${label}`} onClick={onClick}>
      {text}
    </button>
  );
  return (
    <div className={styles.field} data-field={name} data-changed={(isChanged && !drafts.isNew) || undefined}>
      <Field
        label={
          <>
            {name}{' '}
            <span aria-hidden className={styles.type}>
              {typeLabel(field) + (drafts.isNew && field.required ? ' · required' : '')}
            </span>
          </>
        }
        hint={hint}
        error={drafts.errors.get(name) ?? (parsed && 'error' in parsed ? parsed.error : undefined)}
        aside={
          <>
            {isChanged && !drafts.isNew && action('Undo', name, () => drafts.undo(name))}
            {drafts.isNew && !isLeftOut && defaultText(field) && action('Use default', name, () => drafts.undo(name))}
            {field.optional && !isNull && action('Set null', name, () => drafts.set(name, null))}
            {field.optional &&
              isNull &&
              !relation &&
              canBeEmpty(field) &&
              action('Set empty', name, () => drafts.set(name, ''))}
          </>
        }
      >
        {relation ? (
          <ParentPicker {...props} relation={relation} />
        ) : (
          <FieldEditor
            {...{ model, field, draft }}
            isNew={drafts.isNew}
            onChange={(next) => drafts.set(name, next)}
            onBusy={(isBusy) => drafts.setBusy(name, isBusy)}
          />
        )}
      </Field>
    </div>
  );
}

function useHint(field: OutlineField, text: string): string | undefined {
  const shape = useData().shapes.find(({ name }) => field.kind === 'Shape' && name === field.type);
  const members = shape?.members.map((member) => `${member.name}: ${typeLabel(member)}`).join(', ');
  const instant = field.kind === 'DateTime' && momentKind(field) === 'instant' ? instantOf(text) : undefined;
  const local = instant?.getTimezoneOffset() ? `${LOCAL_TIME.format(instant)} where you are.` : undefined;
  return [field.doc, members && `{ ${members} }`, local].filter(Boolean).join(' ') || undefined;
}

/** One choice sets every field of the foreign key. */
function ParentPicker({ model, field, drafts, relation }: Props & { readonly relation: OutlineRelation }): ReactNode {
  const fields = relation.fields.flatMap((name) => fieldNamed(model, name) ?? []);
  const { target, chosen, href } = useParent(relation, fields.map(drafts.draft));
  const placeholder = placeholderOf({ field, draft: drafts.draft(field), isNew: drafts.isNew });
  return (
    <div className={styles.parent}>
      <RecordPicker
        label={field.name}
        model={target}
        fields={relation.targetFields}
        chosen={chosen}
        placeholder={placeholder || `Choose from ${target.name}`}
        onPick={(record) => {
          for (const [index, each] of fields.entries()) {
            drafts.set(each.name, draftOf(each, valueIn(record, relation.targetFields[index] ?? '')));
          }
        }}
      />
      {href && (
        <LinkButton to={href} icon={ArrowUpRight} aria-label={`Open the ${relation.name}`}>
          Open
        </LinkButton>
      )}
    </div>
  );
}
