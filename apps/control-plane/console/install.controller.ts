import { readFileSync } from 'node:fs';
import { Controller } from '@nestjs/common';
import { z } from 'zod';
import { Host } from '#host';
import { Realms } from '../accounts/realms.ts';
import { Endpoint, endpoint } from '../api/endpoint.ts';
import { packageFile } from '../package-file.ts';

const installView = z.object({
  version: z.string(),
  signup: z.boolean(),
  requireVerifiedEmail: z.boolean(),
  totp: z.boolean(),
  mail: z.enum(['smtp', 'folder']).describe('With `folder`, mail is not sent but written to the data folder.'),
  controlUrl: z.string(),
  runtimeUrl: z.string(),
  baseDomain: z.string(),
});

const showRoute = endpoint({
  method: 'GET',
  path: '/install',
  summary: 'Say what this installation offers',
  access: 'public',
  output: installView,
});

@Controller()
export class InstallController {
  readonly #version = (JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as { version: string }).version;

  constructor(
    private readonly host: Host,
    private readonly realms: Realms,
  ) {}

  @Endpoint(showRoute)
  show(): z.output<typeof installView> {
    const { controlUrl, runtimeUrl, baseDomain, smtpUrl } = this.host.config;
    const { registration, password, requireVerifiedEmail, totp } = this.realms.accounts.settings;
    return {
      version: this.#version,
      signup: registration && password,
      requireVerifiedEmail,
      totp,
      mail: smtpUrl ? 'smtp' : 'folder',
      controlUrl,
      runtimeUrl,
      baseDomain,
    };
  }
}
