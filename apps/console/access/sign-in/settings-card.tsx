import { useState, type ReactNode } from 'react';
import type { AuthSettings } from '#settings';
import { refreshControl, useTenant } from '../../api/index.ts';
import { Button, Card, Form, FormActions, Stack, Submit, useForm, useUnsavedGuard } from '../../kit/index.ts';
import { mergePatch } from './merge-patch.ts';
import styles from './sign-in.module.css';

export type Change = (changes: Partial<AuthSettings>) => void;

interface Props {
  readonly title: string;
  readonly description?: ReactNode;
  readonly stored: AuthSettings;
  readonly children: (draft: AuthSettings, change: Change) => ReactNode;
}

/** Some of the settings, which are saved together. */
export function SettingsCard({ title, description, stored, children }: Props): ReactNode {
  const { admin, canWrite } = useTenant();
  const [changes, setChanges] = useState<Partial<AuthSettings>>({});
  const draft = { ...stored, ...changes };
  const auth = mergePatch(stored, draft);
  const isDirty = Object.keys(auth).length > 0;
  const form = useForm(() => admin.patch('/settings', { auth }), {
    success: 'Settings saved',
    onSuccess: () => refreshControl().then(() => setChanges({})),
  });
  const guard = useUnsavedGuard(isDirty, (from, to) => from.pathname + from.search !== to.pathname + to.search);
  const discard = (): void => {
    setChanges({});
    form.reset();
  };
  return (
    <Card title={title} description={description}>
      <Form form={form}>
        <fieldset className={styles.fields} disabled={!canWrite}>
          <Stack gap={4}>{children(draft, (more) => setChanges((earlier) => ({ ...earlier, ...more })))}</Stack>
        </fieldset>
        {canWrite && (
          <FormActions>
            {isDirty && (
              <Button variant="ghost" onClick={discard}>
                Discard
              </Button>
            )}
            <Submit disabled={!isDirty}>Save</Submit>
          </FormActions>
        )}
      </Form>
      {guard}
    </Card>
  );
}
