/** The project's own lint rules. */
const plugin: Deno.lint.Plugin = {
  name: "meshframe",
  rules: {
    "one-statement-per-line": {
      create: (context) => ({
        "ExpressionStatement > SequenceExpression"(node: Deno.lint.Node): void {
          context.report({ node, message: "Write these as separate statements" });
        },
      }),
    },
  },
};

export default plugin;
