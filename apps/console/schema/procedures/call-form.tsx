import { Play } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { OutlineMember, OutlineProcedure, OutlineShape } from '#codegen';
import { UserPicker } from '../../access/user-picker.tsx';
import { ApiError, fieldError, parseJson, path, useRuntime, useTenant } from '../../api/index.ts';
import {
  Card,
  Field,
  Form,
  FormActions,
  formatDuration,
  Input,
  JsonBlock,
  Section,
  Select,
  Stack,
  Submit,
  Text,
  Textarea,
  useForm,
} from '../../kit/index.ts';
import { typeOf } from '../type-of.ts';
import { exampleOf, readArgument, takesJson } from './call-arguments.ts';
import { CallLog } from './function-logs.tsx';

interface Called {
  readonly requestId: string | null | undefined;
  readonly answer?: { readonly result: unknown; readonly ms: number };
}

interface CallFormProps {
  readonly procedure: OutlineProcedure;
  readonly shapes: readonly OutlineShape[];
}

export function CallForm({ procedure: { name, mutation, parameters }, shapes }: CallFormProps): ReactNode {
  const { canWrite } = useTenant();
  const [userId, setUserId] = useState<string>();
  const runtime = useRuntime(userId);
  const [texts, setTexts] = useState<ReadonlyMap<string, string>>(new Map());
  const [called, setCalled] = useState<Called>();

  const read = (parameter: OutlineMember): [string, unknown] => {
    try {
      return [parameter.name, readArgument(parameter, texts.get(parameter.name) ?? '')];
    } catch {
      throw fieldError(parameter.name, 'must be JSON');
    }
  };
  const form = useForm(async () => {
    setCalled(undefined);
    const body = Object.fromEntries(parameters.map(read));
    const start = performance.now();
    try {
      const response = await runtime.fetch('POST', path`/rpc/${name}`, { body });
      const { result } = parseJson(await response.text()) as { result: unknown };
      setCalled({ requestId: response.headers.get('x-request-id'), answer: { result, ms: performance.now() - start } });
    } catch (error) {
      if (error instanceof ApiError && error.code !== 'validation_failed') setCalled({ requestId: error.requestId });
      throw error;
    }
  });

  if (mutation && !canWrite) return <Text tone="muted">It changes rows, so only admins can call it from here.</Text>;
  const members = new Map(shapes.map((shape) => [shape.name, shape.members]));
  return (
    <Stack gap={6}>
      <Card
        title="Call it"
        description={
          mutation
            ? 'It runs as the service, so its rules do not apply. What it writes is kept.'
            : 'Its rules apply to a user, and not to the service.'
        }
      >
        <Form form={form}>
          {parameters.map((parameter) => {
            const { name: label, kind, values, required, doc } = parameter;
            const choices = takesJson(parameter) ? null : kind === 'Boolean' ? ['true', 'false'] : values;
            const example = exampleOf(parameter, members);
            const control = {
              value: texts.get(label) ?? '',
              onChange: ({ target }: { target: { value: string } }) =>
                setTexts(new Map(texts).set(label, target.value)),
            };
            const fallback =
              parameter.default?.kind === 'literal' ? `, ${String(parameter.default.value)} unless given` : '';
            return (
              <Field
                key={label}
                name={label}
                label={label}
                optional={!required}
                hint={doc}
                aside={
                  <Text size="sm" tone="muted">
                    {typeOf(parameter) + fallback}
                  </Text>
                }
              >
                {choices ? (
                  <Select {...control}>
                    <option value="" aria-label="Not given" />
                    {choices.map((choice) => (
                      <option key={choice}>{choice}</option>
                    ))}
                  </Select>
                ) : takesJson(parameter) ? (
                  <Textarea mono rows={3} spellCheck={false} placeholder={JSON.stringify(example)} {...control} />
                ) : (
                  <Input mono placeholder={kind === 'DateTime' ? String(example) : undefined} {...control} />
                )}
              </Field>
            );
          })}
          {/* A token that acts for a user only reads. */}
          {!mutation && (
            <Field label="Call as">
              <UserPicker
                label="Call as"
                placeholder="The service"
                none="The service"
                value={userId ?? null}
                onChange={(user) => setUserId(user?.id)}
              />
            </Field>
          )}
          <FormActions>
            <Submit icon={Play}>Call {name}</Submit>
          </FormActions>
        </Form>
      </Card>
      {called?.answer && (
        <Section title="Result" description={`Answered in ${formatDuration(called.answer.ms)}.`}>
          <JsonBlock value={called.answer.result} />
        </Section>
      )}
      {called?.requestId && canWrite && <CallLog requestId={called.requestId} />}
    </Stack>
  );
}
