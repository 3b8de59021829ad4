using LapsePipeline.Settings;

namespace LapsePipeline.Drafting;

/// <summary>
/// What the user has already said: in a settings file, and in reply to questions.
/// </summary>
internal sealed class Answers(InputSettings given)
{
    private readonly Dictionary<string, PolicyStatus> _statuses = [];
    private readonly HashSet<string> _keys = [];

    public InputSettings Input { get; } = given with { Columns = given.Columns with { } };

    /// <summary>Sets a key such as Columns.LapseDate or DurationUnit, or adds to a list.</summary>
    public static void Set(InputSettings input, string key, string value)
    {
        var names = key.Split('.');
        object owner = names.Length > 1 ? input.Columns : input;
        var property = owner.GetType().GetProperty(names[^1]) ?? throw new ArgumentException(key);
        var type = Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;
        if (type == typeof(string[]))
            property.SetValue(
                owner,
                ((string[]?)property.GetValue(owner) ?? []).Append(value).ToArray()
            );
        else
            property.SetValue(
                owner,
                type.IsEnum ? Enum.Parse(type, value) : Convert.ChangeType(value, type)
            );
    }

    /// <summary>These and one more, which is only being tried.</summary>
    public Answers With(Question question, string answer)
    {
        var more = new Answers(Input);
        more._keys.UnionWith(_keys);
        foreach (var (word, meaning) in _statuses)
            more._statuses[word] = meaning;

        more.Add(question, answer);
        return more;
    }

    public void Add(Question question, string answer)
    {
        _keys.Add(question.Key);
        if (question.Status is { } status)
            _statuses[StatusText.Key(status)] = Enum.Parse<PolicyStatus>(answer);
        else
            Set(Input, question.Key, answer);
    }

    /// <summary>For a key whose default cannot be told from an answer.</summary>
    public bool HasReplied(string key) => _keys.Contains(key);

    /// <summary>Null unless the user has said, in a reply or in a list of the settings.</summary>
    public PolicyStatus? MeaningOf(string status)
    {
        var key = StatusText.Key(status);
        if (_statuses.TryGetValue(key, out var replied))
            return replied;

        return StatusMeanings
            .Stated.Where(meaning =>
                StatusMeanings.ListOf(Input.Statuses, meaning).Select(StatusText.Key).Contains(key)
            )
            .Cast<PolicyStatus?>()
            .FirstOrDefault();
    }
}
