/** Who a provider says has signed in. */
export interface Profile {
  /** The provider's name in the settings. */
  readonly provider: string;
  /** With `subject`, it identifies the person for good, whatever becomes of their address or the provider's name. */
  readonly issuer: string;
  readonly subject: string;
  /** Null unless the provider has verified it. */
  readonly email: string | null;
}

/** One attempt to sign in at a provider. */
export interface Flow {
  readonly redirectUri: string;
  readonly state: string;
  readonly nonce: string;
  readonly codeVerifier: string;
}

/** What each kind of provider does in its own way. */
export interface ProviderClient {
  authorizationUrl(flow: Flow): Promise<string>;
  /** `answer` is the query that the provider sent the browser back with. */
  profile(flow: Flow, answer: URLSearchParams): Promise<Omit<Profile, 'provider'>>;
}
