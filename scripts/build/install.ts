/** Run by `npm install`: stores the bytecode, and compiles the addon unless the package brought one that loads. It never fails. */
import { join } from "node:path";
import { loadAddon, packageRoot } from "../../kernels/native/addon.ts";
import { buildAddon } from "./addon.ts";
import { storeBytecode } from "./bytecode.ts";

await storeBytecode(join(packageRoot(), "dist")).catch(() => undefined);
if (!loadAddon()) await buildAddon().catch(() => undefined);
