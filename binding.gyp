{
  # loops.cc is compiled once for each instruction set; addon.cc picks one at run time.
  "target_defaults": {
    "cflags_cc": ["-O3", "-std=c++17", "-ffp-contract=fast", "-fno-math-errno", "-fPIC"],
    "xcode_settings": {"CLANG_CXX_LANGUAGE_STANDARD": "c++17", "GCC_OPTIMIZATION_LEVEL": "3"},
  },
  "targets": [
    {
      "target_name": "cjss",
      "sources": [
        "kernels/native/src/addon.cc",
        "kernels/native/src/dense.cc",
        "kernels/native/src/factor.cc",
        "kernels/native/src/sparse.cc",
        "kernels/native/src/loops.cc",
      ],
      "include_dirs": ["<!(node -p \"require('node-addon-api').include_dir\")"],
      "defines": ["NAPI_VERSION=8", "NAPI_CPP_EXCEPTIONS", "NODE_ADDON_API_CPP_EXCEPTIONS_ALL"],
      "cflags!": ["-fno-exceptions"],
      "cflags_cc!": ["-fno-exceptions"],
      "xcode_settings": {"GCC_ENABLE_CPP_EXCEPTIONS": "YES"},
      "conditions": [["target_arch=='x64'", {"dependencies": ["avx2", "avx512"], "defines": ["CJSS_X86"]}]],
    },
  ],
  "conditions": [
    ["target_arch=='x64'", {
      "targets": [
        {
          "target_name": "avx2",
          "type": "static_library",
          "sources": ["kernels/native/src/loops.cc"],
          "defines": ["CJSS_LOOPS=avx2Loops"],
          "cflags_cc": ["-mavx2", "-mfma"],
          "xcode_settings": {"OTHER_CPLUSPLUSFLAGS": ["-mavx2", "-mfma"]},
        },
        {
          "target_name": "avx512",
          "type": "static_library",
          "sources": ["kernels/native/src/loops.cc"],
          "defines": ["CJSS_LOOPS=avx512Loops"],
          "cflags_cc": ["-mavx512f", "-mfma"],
          "xcode_settings": {"OTHER_CPLUSPLUSFLAGS": ["-mavx512f", "-mfma"]},
        },
      ],
    }],
  ],
}
