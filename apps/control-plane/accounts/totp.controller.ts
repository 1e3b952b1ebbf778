import { Controller } from '@nestjs/common';
import { beginTotp, confirmTotp, disableTotp, inputs, outputs, replaceRecoveryCodes } from '#identity';
import { Realms } from './realms.ts';
import { Endpoint, endpoint, type Call } from '../api/endpoint.ts';

const beginRoute = endpoint({
  method: 'POST',
  path: '/account/totp',
  summary: 'Begin to set up an authenticator app',
  access: 'account',
  body: inputs.beginTotp,
  status: 201,
  output: outputs.totpSecret,
});

const confirmRoute = endpoint({
  method: 'POST',
  path: '/account/totp/confirm',
  summary: 'Turn the second factor on with a first code',
  access: 'account',
  body: inputs.code,
  output: outputs.recoveryCodes,
});

const replaceCodesRoute = endpoint({
  method: 'POST',
  path: '/account/totp/recovery-codes',
  summary: 'Replace your recovery codes',
  access: 'account',
  body: inputs.code,
  output: outputs.recoveryCodes,
});

const disableRoute = endpoint({
  method: 'POST',
  path: '/account/totp/disable',
  summary: 'Turn the second factor off',
  access: 'account',
  body: inputs.code,
});

@Controller()
export class TotpController {
  constructor(private readonly realms: Realms) {}

  @Endpoint(beginRoute)
  async begin(call: Call<typeof beginRoute>): ReturnType<typeof beginTotp> {
    return beginTotp(await this.realms.accountSession(call), call.body);
  }

  @Endpoint(confirmRoute)
  async confirm(call: Call<typeof confirmRoute>): ReturnType<typeof confirmTotp> {
    return confirmTotp(await this.realms.accountSession(call), call.body.code);
  }

  @Endpoint(replaceCodesRoute)
  async replaceCodes(call: Call<typeof replaceCodesRoute>): ReturnType<typeof replaceRecoveryCodes> {
    return replaceRecoveryCodes(await this.realms.accountSession(call), call.body.code);
  }

  @Endpoint(disableRoute)
  async disable(call: Call<typeof disableRoute>): Promise<void> {
    return disableTotp(await this.realms.accountSession(call), call.body.code);
  }
}
