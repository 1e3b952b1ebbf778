export interface Artifact {
  readonly id: string;
  /** The version that hid it. */
  readonly version: number;
  readonly kind: 'model' | 'field' | 'values';
  readonly model: string;
  readonly field: string | null;
  readonly rows: number;
  readonly createdAt: string;
}

export function nameOf({ model, field }: Pick<Artifact, 'model' | 'field'>): string {
  return field === null ? model : `${model}.${field}`;
}
