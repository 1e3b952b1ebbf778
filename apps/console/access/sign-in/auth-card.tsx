import type { ReactNode } from 'react';
import type { AuthSettings } from '#settings';
import { mergePatch, useTenant } from '../../api/index.ts';
import { DraftCard } from '../../settings/settings-card.tsx';

interface Props {
  readonly title: string;
  readonly description?: ReactNode;
  readonly stored: AuthSettings;
  readonly children: (draft: AuthSettings, change: (changes: Partial<AuthSettings>) => void) => ReactNode;
}

/** Some of the sign-in settings, which are saved together. */
export function AuthCard({ stored, ...card }: Props): ReactNode {
  const { admin } = useTenant();
  const save = (changes: Partial<AuthSettings>): Promise<unknown> =>
    admin.patch('/settings', { auth: mergePatch(stored, { ...stored, ...changes }) });
  return <DraftCard guarded saved={stored} save={save} {...card} />;
}
