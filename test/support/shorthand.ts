// Short ways to write a graph's data. Nothing is validated, so a test can write a bad graph too.
export const image = (fields = {}) => ({ type: "image", format: "R8G8B8A8_UNORM", size: [64, 64], ...fields });
export const buffer = (fields = {}) => ({ type: "buffer", size: 1024, ...fields });
export const graphOf = (resources, ...passes) => ({ version: 1, resources, passes });
