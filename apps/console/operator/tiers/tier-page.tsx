import { useState, type ReactNode } from 'react';
import { useParams } from 'react-router';
import type { Feature, Quota } from '#tiers';
import { control, fieldError, path, useControl } from '../../api/index.ts';
import {
  Alert,
  Badge,
  Button,
  Card,
  Confirm,
  Field,
  Form,
  FormActions,
  Grid,
  Input,
  Loaded,
  Page,
  PageHeader,
  plural,
  Submit,
  Switch,
  TextLink,
  useForm,
  useUnsavedGuard,
  useLeave,
} from '../../kit/index.ts';
import { FEATURES, isSize, LIMITS, readLimit, spellLimit, type Tier } from './tier.ts';

/** Only what was touched is sent, so that two operators do not undo each other's changes. */
interface Edits {
  readonly description?: string;
  readonly features?: Partial<Record<Feature, boolean>>;
  readonly limits?: Partial<Record<Quota, string>>;
}

export function TierPage(): ReactNode {
  const query = useControl<Tier>(path`/tiers/${useParams()['name'] ?? ''}`);
  return (
    <Page>
      <Loaded query={query}>{(tier) => <TierForm key={tier.name} tier={tier} reload={query.refetch} />}</Loaded>
    </Page>
  );
}

function TierForm({ tier, reload }: { readonly tier: Tier; readonly reload: () => Promise<unknown> }): ReactNode {
  const { name, builtIn, tenants } = tier;
  const leavePage = useLeave();
  const [edits, setEdits] = useState<Edits>({});
  const [deleting, setDeleting] = useState(false);
  const isFixed = name === 'unlimited';
  const isEdited = Object.keys(edits).length > 0;
  const guard = useUnsavedGuard(isEdited && !deleting);
  const form = useForm(
    async () => {
      const limits = Object.entries(edits.limits ?? {}).map(([quota, text]) => {
        const limit = readLimit(quota as Quota, text);
        if (limit !== undefined) return [quota, limit] as const;
        throw fieldError(
          `limits.${quota}`,
          isSize(quota as Quota) ? 'must be a size such as 500 MiB' : 'must be a whole number',
        );
      });
      await control.patch(path`/tiers/${name}`, { ...edits, limits: Object.fromEntries(limits) });
      await reload();
      setEdits({});
    },
    { success: 'Saved' },
  );
  const remove = async (): Promise<void> => {
    await control.delete(path`/tiers/${name}`);
    await leavePage('/operator/tiers');
  };
  return (
    <>
      {guard}
      <PageHeader
        title={name}
        badge={builtIn && <Badge>Built in</Badge>}
        description={
          <>
            The tier of <TextLink to={path`/operator/tenants?tier=${name}`}>{plural(tenants, 'tenant')}</TextLink>.
            {!isFixed && ' A change applies to them at once, and deletes nothing.'}
          </>
        }
        actions={!builtIn && tenants === 0 && <Button onClick={() => setDeleting(true)}>Delete</Button>}
      />
      {isFixed && <Alert>This tier has every feature and no limits, and cannot be changed.</Alert>}
      <Form form={form}>
        <Field label="Description" name="description" optional>
          <Input
            disabled={isFixed}
            value={edits.description ?? tier.description}
            onChange={(event) => setEdits({ ...edits, description: event.target.value })}
          />
        </Field>
        <Card title="Features">
          <Grid min={220}>
            {(Object.keys(FEATURES) as Feature[]).map((feature) => (
              <Switch
                key={feature}
                label={FEATURES[feature]}
                disabled={isFixed}
                checked={edits.features?.[feature] ?? tier.features[feature]}
                onChange={(on) => setEdits({ ...edits, features: { ...edits.features, [feature]: on } })}
              />
            ))}
          </Grid>
        </Card>
        <Card title="Limits" description="Leave one empty for no limit. A size takes a unit, as in 20 GiB.">
          <Grid min={220}>
            {(Object.keys(LIMITS) as Quota[]).map((quota) => (
              <Field key={quota} label={LIMITS[quota]} name={`limits.${quota}`}>
                <Input
                  placeholder="No limit"
                  disabled={isFixed}
                  value={edits.limits?.[quota] ?? spellLimit(quota, tier.limits[quota])}
                  onChange={(event) => setEdits({ ...edits, limits: { ...edits.limits, [quota]: event.target.value } })}
                />
              </Field>
            ))}
          </Grid>
        </Card>
        {!isFixed && (
          <FormActions>
            <Submit disabled={!isEdited}>Save</Submit>
          </FormActions>
        )}
      </Form>
      {deleting && (
        <Confirm
          title={`Delete the tier ${name}?`}
          confirm="Delete"
          danger
          success={`${name} is deleted`}
          onClose={() => setDeleting(false)}
          action={remove}
        >
          No tenant has it.
        </Confirm>
      )}
    </>
  );
}
