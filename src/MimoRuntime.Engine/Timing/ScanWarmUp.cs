using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MimoRuntime.Engine.Field;

namespace MimoRuntime.Engine;

/// <summary>
/// Compiles the scan's code before the first output, so that no first fault or new mode makes a scan wait, or allocate, for the compiler.
/// It is done once in a process.
/// </summary>
internal static class ScanWarmUp
{
    private static readonly Lazy<ConcurrentQueue<MethodBase>> Uncompiled = new(FindMethods);

    private static readonly Lazy<Task> Background = new(() => Task.Factory.StartNew(
        WarmUp, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default));

    /// <summary>Begins on another thread, unless it has begun already.</summary>
    public static void Begin() => _ = Background.Value;

    /// <summary>Helps with what is left, and returns when all is done.</summary>
    public static void Run()
    {
        Begin();
        CompileMethods();
        Background.Value.GetAwaiter().GetResult();
    }

    private static void WarmUp()
    {
        _ = Uncompiled.Value;
        SocketRehearsal.Run();
        FillCastCache([.. typeof(ScanCycle).Assembly.GetTypes().Where(type => type.IsClass).Take(160)]);
        CompileMethods();
    }

    /// <summary>The static fields are set first, so that the compiled code takes them as constants and never checks for them.</summary>
    private static ConcurrentQueue<MethodBase> FindMethods()
    {
        var methods = new ConcurrentQueue<MethodBase>();
        foreach (var method in ScanCode.Find().ToCompile)
        {
            if (ScanCode.IsInitializer(method))
            {
                RuntimeHelpers.RunClassConstructor(method.DeclaringType!.TypeHandle);
            }
            else
            {
                methods.Enqueue(method);
            }
        }

        return methods;
    }

    private static void CompileMethods()
    {
        while (Uncompiled.Value.TryDequeue(out var method))
        {
            if ((method.Attributes & MethodAttributes.PinvokeImpl) != 0)
            {
                Bind((MethodInfo)method);
            }
            else
            {
                Compile(method);
            }
        }
    }

    private static void Compile(MethodBase method)
    {
        Type[] arguments = [.. method.DeclaringType!.GenericTypeArguments, .. method.IsGenericMethod ? method.GetGenericArguments() : []];

        // A virtual method has no entry point until one is asked for, and without one it would not be compiled.
        _ = method.MethodHandle.GetFunctionPointer();
        RuntimeHelpers.PrepareMethod(method.MethodHandle, Array.ConvertAll(arguments, argument => argument.TypeHandle));
    }

    /// <summary>The scan imports from the C library on Linux, and from the system's libraries on Windows.</summary>
    private static void Bind(MethodInfo import)
    {
        if (import.GetCustomAttribute<DllImportAttribute>()!.Value == "libc" ? OperatingSystem.IsLinux() : OperatingSystem.IsWindows())
        {
            Marshal.Prelink(import);
        }
    }

    /// <summary>
    /// .NET keeps the results of casts in a table, which doubles up to 4,096 entries (96 KB) on whichever thread finds it full. Six times
    /// that many casts bring it to full size now, so that the scan's thread never has to.
    /// </summary>
    private static void FillCastCache(Type[] types)
    {
        foreach (var from in types)
        {
            foreach (var to in types)
            {
                _ = from.IsAssignableTo(to);
            }
        }
    }
}
