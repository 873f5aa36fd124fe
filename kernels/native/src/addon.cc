// The module: the choice of instruction set, engines and array memory.
#include "arguments.h"
#include "engine.h"
#include "memory.h"

namespace {

using EngineHandle = Napi::External<std::shared_ptr<Engine>>;
constexpr napi_type_tag kEngineTag = {0x636a2d73732d7272, 0x656e67696e650001};

// Fastest first.
std::vector<const Loops*> supportedLoops() {
  std::vector<const Loops*> supported;
#ifdef CJSS_X86
  if (__builtin_cpu_supports("avx512f")) supported.push_back(&avx512Loops);
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) supported.push_back(&avx2Loops);
#endif
  supported.push_back(&baselineLoops);
  return supported;
}

Napi::Value instructionSets(const Napi::CallbackInfo& info) {
  auto names = Napi::Array::New(info.Env());
  for (const Loops* loops : supportedLoops()) names.Set(names.Length(), loops->name);
  return names;
}

Napi::Value createEngine(const Napi::CallbackInfo& info) {
  const int threads = int(readCount(info[0], 1, 1024));
  const std::string name = info[1].ToString();
  const auto supported = supportedLoops();
  const auto loops = std::find_if(supported.begin(), supported.end(), [&](auto* each) { return name == each->name; });
  require(info.Env(), loops != supported.end(), "this processor lacks the instruction set");
  auto handle = EngineHandle::New(info.Env(), new std::shared_ptr<Engine>(std::make_shared<Engine>(**loops, threads)),
                                  [](Napi::Env, std::shared_ptr<Engine>* engine) { delete engine; });
  handle.TypeTag(&kEngineTag);
  return handle;
}

std::shared_ptr<Engine>& engineSlot(const Napi::Value& value) {
  require(value.Env(), value.IsExternal() && value.As<EngineHandle>().CheckTypeTag(&kEngineTag), "not an engine");
  return *value.As<EngineHandle>().Data();
}

void closeEngine(const Napi::CallbackInfo& info) { engineSlot(info[0]).reset(); }

// Returns the index of the first element that starts a cache line.
Napi::Value prepareArray(const Napi::CallbackInfo& info) {
  const Span<double> array = readDoubles(info[0]);
  adviseLargePages(array.data, array.size * sizeof(double));
  return Napi::Number::New(info.Env(), double(-uintptr_t(array.data) % kLineBytes / sizeof(double)));
}

// Frees the memory now; the garbage collector would keep it long enough to double the peak.
void releaseArray(const Napi::CallbackInfo& info) {
  readDoubles(info[0]);
  info[0].As<Napi::TypedArray>().ArrayBuffer().Detach();
}

Napi::Object initialise(Napi::Env env, Napi::Object exports) {
  exports["instructionSets"] = Napi::Function::New(env, instructionSets);
  exports["createEngine"] = Napi::Function::New(env, createEngine);
  exports["closeEngine"] = Napi::Function::New(env, closeEngine);
  exports["prepareArray"] = Napi::Function::New(env, prepareArray);
  exports["releaseArray"] = Napi::Function::New(env, releaseArray);
  exports["Dense"] = defineDense(env);
  exports["Factor"] = defineFactor(env);
  exports["Sparse"] = defineSparse(env);
  return exports;
}

}  // namespace

std::shared_ptr<Engine> readEngine(const Napi::Value& value) {
  require(value.Env(), engineSlot(value) != nullptr, "the engine is closed");
  return engineSlot(value);
}

NODE_API_MODULE(cjss, initialise)
