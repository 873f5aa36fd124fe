/** Run by `npm install`: compiles the addon unless the package brought one that loads. It never fails. */
import { loadAddon } from "../../kernels/native/addon.ts";
import { buildAddon } from "./addon.ts";

if (!loadAddon()) await buildAddon().catch(() => undefined);
