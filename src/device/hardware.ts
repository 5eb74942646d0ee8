export interface Hardware {
  readonly tiled: boolean;
}
