#include "foundation/collections.hpp"

#include <string>

#include "foundation/string.hpp"
#include "objc/class_builder.hpp"

namespace metalsim {
namespace {

template <class T>
Ref<Number> number_with(T value) {
    return make<Number>(value);
}

template <class T>
Number* init_number_with(Number& self, T value) {
    return &(self = Number(value));
}

template <class T>
void add_number_type(ClassBuilder<Number>& cls, const std::string& name, const char* getter) {
    cls.class_method<&number_with<T>>(("numberWith" + name + ":").c_str());
    cls.method<&init_number_with<T>>(("initWith" + name + ":").c_str());
    cls.method<&Number::as<T>>(getter);
}

bool number_equals(Number& self, Object* other) { return objects_equal(&self, other); }
void* data_bytes(Data& self) { return self.bytes.data(); }
size_t data_length(Data& self) { return self.bytes.size(); }

Object* element(const void* object) {
    RULE("GEN-1", object, "a collection cannot hold nil");
    return checked_cast<Object>(object);
}

Array* init_array(Array& self, const id* objects, size_t count) {
    for (size_t index = 0; index < count; ++index) self.items.emplace_back(element(objects[index]));
    return &self;
}

Ref<Array> array_with_objects(const id* objects, size_t count) { return init_array(*make<Array>(), objects, count); }
Ref<Array> array_with_object(id object) { return array_with_objects(&object, 1); }
Ref<Array> empty_array() { return make<Array>(); }
size_t array_count(Array& self) { return self.items.size(); }

Object* array_item(Array& self, size_t index) {
    RULE("GEN-1", index < self.items.size(), "index %zu is beyond %zu items", index, self.items.size());
    return self.items[index].get();
}

Dictionary* init_dictionary(Dictionary& self, const id* values, const id* keys, size_t count) {
    for (size_t index = 0; index < count; ++index) self.set(element(keys[index]), element(values[index]));
    return &self;
}

Ref<Dictionary> dictionary_with_objects(const id* values, const id* keys, size_t count) {
    return init_dictionary(*make<Dictionary>(), values, keys, count);
}

Ref<Dictionary> dictionary_with_object(id value, id key) { return dictionary_with_objects(&value, &key, 1); }
Ref<Dictionary> empty_dictionary() { return make<Dictionary>(); }

}  // namespace

METALSIM_CLASS(Number, Object, "NSNumber") {
    add_number_type<bool>(cls, "Bool", "boolValue");
    add_number_type<int>(cls, "Int", "intValue");
    add_number_type<unsigned>(cls, "UnsignedInt", "unsignedIntValue");
    add_number_type<long>(cls, "Long", "longValue");
    add_number_type<long>(cls, "LongLong", "longLongValue");
    add_number_type<long>(cls, "Integer", "integerValue");
    add_number_type<unsigned long>(cls, "UnsignedLong", "unsignedLongValue");
    add_number_type<unsigned long>(cls, "UnsignedLongLong", "unsignedLongLongValue");
    add_number_type<unsigned long>(cls, "UnsignedInteger", "unsignedIntegerValue");
    add_number_type<float>(cls, "Float", "floatValue");
    add_number_type<double>(cls, "Double", "doubleValue");
    cls.method<&number_equals>("isEqual:");
    cls.method<&number_equals>("isEqualToNumber:");
    cls.method<&Number::as<unsigned long>>("hash");
}

METALSIM_CLASS(Data, Object, "NSData") {
    cls.method<&data_bytes>("bytes");
    cls.method<&data_bytes>("mutableBytes");
    cls.method<&data_length>("length");
}

METALSIM_CLASS(Array, Object, "NSArray") {
    cls.class_method<&empty_array>("array");
    cls.class_method<&array_with_object>("arrayWithObject:");
    cls.class_method<&array_with_objects>("arrayWithObjects:count:");
    cls.method<&init_array>("initWithObjects:count:");
    cls.method<&array_count>("count");
    cls.method<&array_item>("objectAtIndex:");
    cls.copyable();
}

METALSIM_CLASS(Dictionary, Object, "NSDictionary") {
    cls.class_method<&empty_dictionary>("dictionary");
    cls.class_method<&dictionary_with_object>("dictionaryWithObject:forKey:");
    cls.class_method<&dictionary_with_objects>("dictionaryWithObjects:forKeys:count:");
    cls.method<&init_dictionary>("initWithObjects:forKeys:count:");
    cls.method<&Dictionary::size>("count");
    cls.method<&Dictionary::find>("objectForKey:");
    cls.copyable();
}

Object* Dictionary::find(const void* key) const {
    for (const auto& entry : entries_) {
        if (objects_equal(entry.first.get(), static_cast<const Object*>(key))) return entry.second.get();
    }
    return nullptr;
}

void Dictionary::set(Object* key, Object* value) {
    Entry added(key, value);
    std::erase_if(entries_, [key](const auto& entry) { return objects_equal(entry.first.get(), key); });
    entries_.push_back(std::move(added));
}

bool objects_equal(const Object* first, const Object* second) {
    if (first == second) return true;
    if (cast_if<String>(first) && cast_if<String>(second)) {
        return cast_if<String>(first)->view() == cast_if<String>(second)->view();
    }
    if (!cast_if<Number>(first) || !cast_if<Number>(second)) return false;
    return cast_if<Number>(first)->as<long double>() == cast_if<Number>(second)->as<long double>();
}

}  // namespace metalsim
