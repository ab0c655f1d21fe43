using System.Reflection;
using System.Runtime.CompilerServices;
using MimoRuntime.Configuration.Expressions;

namespace MimoRuntime.Engine;

/// <summary>
/// Finds the methods that the scan's thread can reach, by following the calls from its start. <see cref="ScanWarmUp"/> compiles them, and
/// the packages keep them out of the precompiled code.
/// </summary>
/// <remarks>
/// It cannot follow a delegate, or a virtual call into a generic class. Add what the scan reaches in those ways to <see cref="Roots"/>.
/// <see cref="ScanStatistics.CompiledMethods"/> shows whether something is missing.
/// </remarks>
internal sealed class ScanCode
{
    private const BindingFlags Declared =
        BindingFlags.DeclaredOnly | BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic;

    // The compiler copies a method of at most so many bytes into each caller, so it needs no code of its own.
    private const int AlwaysInlinedBytes = 16;

    private readonly HashSet<MethodBase> reached = [];
    private readonly HashSet<MethodBase> dispatched = [];
    private readonly HashSet<MethodBase> neverInlined = [];
    private readonly Dictionary<Assembly, Type[]> types = [];
    private readonly Queue<MethodBase> unread = [];

    /// <summary>The methods that the scan can run, with the initializers of the static fields that they use.</summary>
    public IReadOnlyCollection<MethodBase> Reached => reached;

    /// <summary>Those of them that need code of their own.</summary>
    public List<MethodBase> ToCompile { get; } = [];

    public static ScanCode Find()
    {
        var code = new ScanCode();
        foreach (var root in code.Roots())
        {
            code.neverInlined.Add(root);
            code.Follow(new MethodReference(root, IsDispatched: root.IsVirtual));
        }

        var small = new List<MethodBase>();
        while (code.unread.TryDequeue(out var method))
        {
            (code.Read(method) ? small : code.ToCompile).Add(method);
        }

        code.ToCompile.AddRange(small.Where(code.neverInlined.Contains));
        return code;
    }

    public static bool IsInitializer(MethodBase method) => method is ConstructorInfo { IsStatic: true };

    private static bool IsOfDotNet(Type type) => type.Namespace is { } name
        && (name.StartsWith("System", StringComparison.Ordinal) || name.StartsWith("Microsoft", StringComparison.Ordinal));

    /// <summary>.NET's own code is precompiled, except where it is generic over a value type.</summary>
    private static bool ComesPrecompiled(MethodBase method) => IsOfDotNet(method.DeclaringType!)
        && !Array.Exists(method.DeclaringType!.GenericTypeArguments, type => type.IsValueType)
        && !(method.IsGenericMethod && Array.Exists(method.GetGenericArguments(), type => type.IsValueType));

    /// <summary>
    /// The scan neither throws nor formats text. And the compiler turns vector operations into instructions, whatever their bodies say.
    /// </summary>
    private static bool NeverRuns(MethodBase method) => method.DeclaringType is not { } type
        || type.IsArray || type.IsSubclassOf(typeof(Delegate)) || type.IsAssignableTo(typeof(Exception))
        || type == typeof(DefaultInterpolatedStringHandler)
        || (type.Assembly == typeof(ScanCode).Assembly && method.IsDefined(typeof(NotInScanAttribute), inherit: false))
        || (IsOfDotNet(type) && (type.Name == "ThrowHelper" || type.Name.StartsWith("Vector", StringComparison.Ordinal)
            || type.Namespace!.StartsWith("System.Runtime.Intrinsics", StringComparison.Ordinal)));

    private static MethodInfo? OverrideOf(MethodInfo method, Type type)
    {
        if (method.DeclaringType!.IsInterface)
        {
            var map = type.GetInterfaceMap(method.DeclaringType);
            return Array.IndexOf(map.InterfaceMethods, method) is >= 0 and var index ? map.TargetMethods[index] : null;
        }

        var original = method.GetBaseDefinition();
        return Array.Find(type.GetMethods(Declared), own => own.Name == method.Name && own.GetBaseDefinition() == original);
    }

    private List<MethodBase> Roots()
    {
        List<MethodBase> roots =
        [
            .. typeof(ScanThread).GetMethods(Declared).Where(method => method.IsPrivate),

            // The code that is generated for an expression calls these.
            .. typeof(Arithmetic).GetMethods(Declared),
            typeof(MemoryFunction).GetMethod(nameof(MemoryFunction.Read))!,
        ];

        // A class that holds a Handover sends its changes to the scan as lambdas without parameters.
        foreach (var type in TypesOf(typeof(Handover).Assembly))
        {
            if (!type.IsNested && Array.Exists(type.GetFields(Declared), field => field.FieldType == typeof(Handover)))
            {
                roots.AddRange(type.GetNestedTypes(Declared).Append(type).SelectMany(owner => owner.GetMethods(Declared))
                    .Where(method => method.Name.Contains(">b__", StringComparison.Ordinal) && method.GetParameters().Length == 0));
            }
        }

        return roots;
    }

    /// <summary>Follows its calls, and returns whether the compiler copies it into its callers.</summary>
    private bool Read(MethodBase method)
    {
        if (IsInitializer(method) || method.GetMethodBody() is not { } body)
        {
            return false;
        }

        var code = body.GetILAsByteArray()!;
        if (!ComesPrecompiled(method))
        {
            MethodReferences.In(method, code).ForEach(Follow);
        }

        var flags = method.MethodImplementationFlags;
        var isSmall = code.Length <= AlwaysInlinedBytes
            || (IsOfDotNet(method.DeclaringType!) && (flags & MethodImplAttributes.AggressiveInlining) != 0);
        return isSmall && (flags & MethodImplAttributes.NoInlining) == 0 && body.ExceptionHandlingClauses.Count == 0;
    }

    private void Follow(MethodReference reference)
    {
        if (!reference.IsDispatched || reference.Target is not MethodInfo method)
        {
            Reach(reference.Target);
        }
        else if (reference.Constraint is { IsValueType: true } type)
        {
            Reach(OverrideOf(method, type));
        }
        else if (dispatched.Add(method))
        {
            foreach (var target in OverridesOf(method))
            {
                neverInlined.Add(target);
                Reach(target);
            }
        }
    }

    private List<MethodInfo> OverridesOf(MethodInfo method)
    {
        var owner = method.DeclaringType!;
        List<MethodInfo> overrides = [method];
        if (!IsOfDotNet(owner))
        {
            foreach (var type in TypesOf(owner.Assembly).Union(TypesOf(typeof(ScanCode).Assembly)))
            {
                if (type.IsAssignableTo(owner) && !type.IsInterface && OverrideOf(method, type) is { } own)
                {
                    overrides.Add(own);
                }
            }
        }

        return overrides;
    }

    private void Reach(MethodBase? method)
    {
        if (method is { IsAbstract: false, ContainsGenericParameters: false } && !NeverRuns(method) && reached.Add(method))
        {
            unread.Enqueue(method);
        }
    }

    private Type[] TypesOf(Assembly assembly) => types.TryGetValue(assembly, out var known) ? known : types[assembly] = assembly.GetTypes();
}
