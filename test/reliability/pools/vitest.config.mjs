export default {
  test: { include: ['*.check.mjs'], maxWorkers: 2, testTimeout: 60_000, server: { deps: { external: [/\/dist\//] } } },
};
