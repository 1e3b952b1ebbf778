import { Client, succeeded } from './client.ts';
import { PASSWORD, provisionTenant, type TenantOptions, type TestTenant } from './tenant.ts';
import { uniqueName } from './unique-name.ts';

export interface Addresses {
  readonly controlUrl: string;
  readonly runtimeUrl: string;
  readonly operatorToken: string;
  readonly databaseUrl: string | undefined;
  readonly dataDir: string;
}

export type TestAccount = Client & { email: string; password: string };

/** One installation, as a test sees it from outside. */
export class Terrace implements Addresses {
  readonly controlUrl: string;
  readonly runtimeUrl: string;
  readonly operatorToken: string;
  readonly databaseUrl: string | undefined;
  readonly dataDir: string;
  /** A client of the control plane, under `/v1`. */
  readonly operator: Client;

  constructor(addresses: Addresses) {
    this.controlUrl = addresses.controlUrl;
    this.runtimeUrl = addresses.runtimeUrl;
    this.operatorToken = addresses.operatorToken;
    this.databaseUrl = addresses.databaseUrl;
    this.dataDir = addresses.dataDir;
    this.operator = new Client(`${addresses.controlUrl}/v1`, addresses.operatorToken);
  }

  createTenant(options: TenantOptions = {}): Promise<TestTenant> {
    return provisionTenant(this, options.owner ?? this.operator, options);
  }

  /** A new account, signed in, as a client under `/v1`. */
  async signUp(): Promise<TestAccount> {
    const credentials = { email: `${uniqueName()}@example.com`, password: PASSWORD };
    const { token } = await succeeded(this.operator.as(undefined).post<{ token: string }>('/signup', credentials));
    return Object.assign(this.operator.as(token), credentials);
  }
}
