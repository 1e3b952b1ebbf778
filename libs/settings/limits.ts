import type { Limit } from '#problem';

export const SETTINGS_DEPTH: Limit = { name: 'settingsDepth', max: 8, unit: 'levels of nesting in settings' };
export const SETTINGS_LIST: Limit = { name: 'settingsList', max: 100, unit: 'entries in a list or map of settings' };
export const SETTINGS_TEXT: Limit = { name: 'settingsText', max: 2048, unit: 'characters in a setting' };
export const SIGNING_KEYS: Limit = { name: 'signingKeys', max: 10, unit: 'signing keys in use at once' };
/** All tenants share one queue and one sender's reputation, so no tenant can raise its quota past this. */
export const MAIL_QUOTA: Limit = { name: 'mailQuota', max: 10_000, unit: 'mails in an hour for one tenant' };
