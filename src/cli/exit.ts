export const Exit = { fine: 0, faults: 1, badInput: 2, bug: 3 } as const;
export type Exit = (typeof Exit)[keyof typeof Exit];
