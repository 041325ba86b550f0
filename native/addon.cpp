#include "js_device.h"
#include "js_instance.h"

namespace {

Napi::Object initialize(Napi::Env env, Napi::Object exports) {
  auto* state = new vkblit::AddonState;
  env.SetInstanceData(state);
  state->instanceClass = Napi::Persistent(vkblit::JsInstance::define(env));
  state->deviceClass = Napi::Persistent(vkblit::JsDevice::define(env));
  exports.Set("createInstance", Napi::Function::New(env, vkblit::JsInstance::create));
  exports.Set("releaseAll", Napi::Function::New(env, [state](const Napi::CallbackInfo&) { state->releaseAll(); }));
  return exports;
}

}  // namespace

NODE_API_MODULE(vkblit, initialize)
