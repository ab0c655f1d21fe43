using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using MimoRuntime.Blocks.Experiments;

namespace MimoRuntime.Engine;

/// <summary>The one JSON dialect of the product: camelCase keys, kebab-case enums, names in dictionaries unchanged.</summary>
internal static class RuntimeJson
{
    /// <summary>For users and their scripts. A number that is not finite becomes null, since JSON has no other way to say it.</summary>
    public static JsonSerializerOptions Public { get; } = Configure(
        new JsonSerializerOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });

    /// <summary>Between the product's own processes and in its own files, where every number must come back as it was.</summary>
    public static JsonSerializerOptions Exact { get; } = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        RespectNullableAnnotations = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower) },
        TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { NameDerivedTypes } },
    };

    /// <summary>Gives options the dialect of <see cref="Public"/>.</summary>
    public static JsonSerializerOptions Configure(JsonSerializerOptions options)
    {
        options.PropertyNamingPolicy = JsonNamingPolicy.CamelCase;
        options.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false));
        options.Converters.Add(new FiniteOrNull());
        return options;
    }

    /// <summary>An enum's value as JSON spells it: <c>device-lost</c>.</summary>
    public static string Spell<T>(T value)
        where T : struct, Enum => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    private static void NameDerivedTypes(JsonTypeInfo info)
    {
        if (info.Type == typeof(ExperimentPlan))
        {
            info.PolymorphismOptions = new JsonPolymorphismOptions();
            foreach (var type in info.Type.Assembly.GetTypes().Where(type => !type.IsAbstract && type.IsSubclassOf(info.Type)))
            {
                info.PolymorphismOptions.DerivedTypes.Add(new JsonDerivedType(type, type.Name));
            }
        }
    }

    private sealed class FiniteOrNull : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options) => writer.WriteValueOrNull(value);
    }
}
