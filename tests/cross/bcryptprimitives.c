// Stands in for a DLL of Windows 10 that Wine 8 lacks. Rust's standard library imports this from
// it.
#include <windows.h>

#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T count) {
    return RtlGenRandom(bytes, (ULONG)count);
}
