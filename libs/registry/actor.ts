/** Who asked the control plane for something. The operator token and anonymous callers have no id. */
export interface Actor {
  readonly type: 'anonymous' | 'operator' | 'account' | 'service';
  readonly id: string | null;
}
