import { Fingerprint } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { ExternalJwtSettings } from '#settings';
import { mergePatch, stringifyJson, useTenant } from '../../api/index.ts';
import {
  Button,
  Card,
  Code,
  Confirm,
  Details,
  Empty,
  Field,
  FormDialog,
  Grid,
  Input,
  Prose,
  Section,
  Textarea,
  useForm,
} from '../../kit/index.ts';
import { requireObject } from '../json-object.ts';

interface Props {
  readonly stored: ExternalJwtSettings | null;
}

const MAPPED = [
  ['id', 'Id claim'],
  ['email', 'Address claim'],
  ['emailVerified', 'Verified claim'],
  ['roles', 'Roles claim'],
] as const;

function claim(label: string, from: string | undefined): [string, ReactNode] {
  return [label, from && <Code>{from}</Code>];
}

export function ExternalJwt({ stored }: Props): ReactNode {
  const { admin, canWrite } = useTenant();
  const [open, setOpen] = useState<'edit' | 'remove'>();
  const close = (): void => setOpen(undefined);
  return (
    <Section
      title="External JWTs"
      description="Tokens from your own identity provider work as bearer tokens, and need no user here."
      actions={
        canWrite && (
          <>
            {stored && <Button onClick={() => setOpen('remove')}>Stop trusting</Button>}
            <Button variant="primary" onClick={() => setOpen('edit')}>
              {stored ? 'Edit' : 'Trust an issuer'}
            </Button>
          </>
        )
      }
    >
      {stored ? (
        <Card>
          <Details
            items={[
              ['Issuer', stored.issuer],
              ['Audience', stored.audience],
              ['JWKS URL', stored.jwksUrl],
              ...MAPPED.map(([key, label]) => claim(label, stored.mapping[key])),
              ...Object.entries(stored.mapping.claims).map(([name, from]) => claim(`auth().${name}`, from)),
            ]}
          />
        </Card>
      ) : (
        <Empty icon={Fingerprint} title="No issuer is trusted">
          Its tokens need an expiry, and an RSA, ECDSA or Ed25519 signature.
        </Empty>
      )}
      {open === 'edit' && <IssuerDialog stored={stored} onClose={close} />}
      {open === 'remove' && (
        <Confirm
          onClose={close}
          title="Stop trusting this issuer?"
          confirm="Stop trusting"
          danger
          success="Issuer removed"
          action={() => admin.patch('/settings', { auth: { externalJwt: null } })}
        >
          Its tokens are refused from now on.
        </Confirm>
      )}
    </Section>
  );
}

function IssuerDialog({ stored: current, onClose }: Props & { readonly onClose: () => void }): ReactNode {
  const { admin } = useTenant();
  const [stored] = useState(current);
  const [issuer, setIssuer] = useState({ issuer: '', audience: '', jwksUrl: '', ...stored });
  const [mapping, setMapping] = useState({
    id: 'sub',
    email: 'email',
    emailVerified: 'email_verified',
    roles: '',
    ...stored?.mapping,
  });
  const [claims, setClaims] = useState(stored ? stringifyJson(stored.mapping.claims, 2) : '');
  const form = useForm(
    () => {
      const mapped = {
        ...mapping,
        roles: mapping.roles || undefined,
        claims: requireObject('auth.externalJwt.mapping.claims', claims),
      };
      return admin.patch('/settings', {
        auth: { externalJwt: mergePatch(stored ?? {}, { ...issuer, mapping: mapped }) },
      });
    },
    { success: 'Issuer saved' },
  );
  const text = (key: 'issuer' | 'audience' | 'jwksUrl', label: string, hint: string): ReactNode => (
    <Field label={label} name={`auth.externalJwt.${key}`} hint={<Prose text={hint} />}>
      <Input required value={issuer[key]} onChange={({ target }) => setIssuer({ ...issuer, [key]: target.value })} />
    </Field>
  );
  return (
    <FormDialog
      form={form}
      onClose={onClose}
      title={stored ? 'Edit the issuer' : 'Trust an issuer'}
      submit="Save"
      size="lg"
    >
      {text('issuer', 'Issuer', 'The `iss` of its tokens.')}
      {text('audience', 'Audience', 'The `aud` of the tokens that are meant for this API.')}
      {text('jwksUrl', 'JWKS URL', 'Where it publishes its keys.')}
      <Grid min={140}>
        {MAPPED.map(([key, label]) => (
          <Field key={key} label={label} name={`auth.externalJwt.mapping.${key}`} optional={key === 'roles'}>
            <Input
              mono
              required={key !== 'roles'}
              value={mapping[key]}
              onChange={({ target }) => setMapping({ ...mapping, [key]: target.value })}
            />
          </Field>
        ))}
      </Grid>
      <Field
        label="Other claims"
        name="auth.externalJwt.mapping.claims"
        hint="Each claim of the schema's auth block, with its name or dotted path in the token."
        optional
      >
        <Textarea
          mono
          rows={3}
          placeholder='{"orgId": "org.id"}'
          value={claims}
          onChange={({ target }) => setClaims(target.value)}
        />
      </Field>
    </FormDialog>
  );
}
