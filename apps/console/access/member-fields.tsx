import { useState, type ReactNode } from 'react';
import type { OutlineMember } from '#codegen';
import { parseJson, stringifyJson, type JsonObject } from '../api/index.ts';
import { textOf, valueIn } from '../data/values/value-text.ts';
import { Field, Input, PlainSelect, Stack, Textarea } from '../kit/index.ts';
import { readObject } from './json-object.ts';

interface Props {
  /** For the one JSON editor, where the members cannot each have a control. */
  readonly label: string;
  /** The object's place in the request, for errors. */
  readonly name: string;
  readonly members: readonly OutlineMember[];
  /** JSON text, so that every digit and any unfinished edit survives. */
  readonly value: string;
  readonly onChange: (value: string) => void;
  readonly hint?: string;
}

const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?$/;
const NUMERIC = new Set(['Int', 'Float']);
const NESTED = new Set(['Json', 'Shape']);

/** Edits a user's claims or a job's arguments. */
export function MemberFields({ label, name, members, value, onChange, hint }: Props): ReactNode {
  // Decided once: a control must not change under the hands of whoever types in it.
  const [initial] = useState(() => readObject(value));
  const object = readObject(value);
  if (!object || !initial || !fits(initial, members)) {
    const declared = members.map((member) => `${member.name}: ${typeOf(member)}`).join(', ');
    return (
      <Field label={label} name={name} hint={declared ? `A JSON object with ${declared}.` : hint} optional>
        <Textarea mono rows={4} placeholder="{}" value={value} onChange={({ target }) => onChange(target.value)} />
      </Field>
    );
  }
  const change = (member: OutlineMember, text: string): void => {
    const others = Object.entries(object).filter(([key]) => key !== member.name);
    const entries = text === '' ? others : [...others, [member.name, valueOf(member, text)]];
    onChange(stringifyJson(Object.fromEntries(entries)));
  };
  return (
    <Stack gap={4}>
      {members.map((member) => {
        const choices = member.kind === 'Boolean' ? ['true', 'false'] : member.values;
        const text = textOf(valueIn(object, member.name) ?? '');
        return (
          <Field
            key={member.name}
            label={member.name}
            name={`${name}.${member.name}`}
            hint={[typeOf(member), member.doc].filter(Boolean).join('. ')}
          >
            {choices ? (
              <PlainSelect
                none="Not set"
                options={choices}
                value={text}
                onChange={(choice) => change(member, choice)}
              />
            ) : (
              <Input value={text} onChange={({ target }) => change(member, target.value)} />
            )}
          </Field>
        );
      })}
    </Stack>
  );
}

function fits(object: JsonObject, members: readonly OutlineMember[]): boolean {
  return (
    members.length > 0 &&
    members.every(({ list, kind }) => !list && !NESTED.has(kind)) &&
    Object.keys(object).every((key) => members.some(({ name }) => name === key))
  );
}

function typeOf({ type, list }: OutlineMember): string {
  return list ? `${type}[]` : type;
}

/** What is not yet a number stays text, and the server says what is wrong with it. */
function valueOf({ kind }: OutlineMember, text: string): unknown {
  if (kind === 'Boolean') return text === 'true';
  if (!NUMERIC.has(kind) || !JSON_NUMBER.test(text)) return text;
  const number: unknown = parseJson(text);
  return stringifyJson(number) === text ? number : text;
}
